package dev.binderwatch.detect;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.attention.Suspicion;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.cases.Publisher;
import dev.binderwatch.detect.checkpoint.Checkpoint;
import dev.binderwatch.detect.detectors.CrashDetector;
import dev.binderwatch.detect.detectors.DeadlockDetector;
import dev.binderwatch.detect.detectors.DescriptorBoundDetector;
import dev.binderwatch.detect.detectors.Detector;
import dev.binderwatch.detect.detectors.GrowthDetector;
import dev.binderwatch.detect.detectors.HeapDetector;
import dev.binderwatch.detect.detectors.NearLimitDetector;
import dev.binderwatch.detect.detectors.OnewayBacklogDetector;
import dev.binderwatch.detect.detectors.StarvedPools;
import dev.binderwatch.detect.detectors.UnfreedBufferDetector;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.SnapshotReadings;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.WatchedProcess;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * Follows one device from snapshot to snapshot. The same snapshots always give the same findings, whether they come
 * from a live device, from files, or from history after a restart. Not thread-safe.
 */
public final class Diagnosis {
    private final String device;
    private final Rules rules;
    private final Memory memory;
    private final CrashDetector crashes;
    private final List<Detector> detectors;
    private final StarvedPools starvedPools = new StarvedPools();
    private @Nullable Observation last;

    /**
     * What one snapshot led to.
     *
     * @param changed the findings that opened or changed
     */
    public record Result(
            double deviceSeconds,
            Readings readings,
            List<Headroom> headrooms,
            List<Finding> changed,
            List<Event> events,
            Attention attention) {}

    public Diagnosis(String device, Rules rules) {
        this(device, rules, Memory.empty(device, rules));
    }

    private Diagnosis(String device, Rules rules, Memory memory) {
        this.device = device;
        this.rules = rules;
        this.memory = memory;
        this.crashes = new CrashDetector(rules);
        this.detectors = List.of(
                memory.stuck(),
                new GrowthDetector(device, rules.healthyLoad()),
                new UnfreedBufferDetector(),
                new OnewayBacklogDetector(),
                new DeadlockDetector(),
                new DescriptorBoundDetector(),
                new NearLimitDetector(),
                crashes,
                new HeapDetector(),
                memory.lostServices());
    }

    /** Starts afresh for a device that has history up to {@code deviceSeconds} but no usable checkpoint. */
    public static Diagnosis after(String device, Rules rules, double deviceSeconds) {
        Diagnosis diagnosis = new Diagnosis(device, rules);
        diagnosis.memory.timeline().startAt(deviceSeconds);
        return diagnosis;
    }

    /** Goes on from what {@link #checkpoint} returned, in this release or an earlier one. */
    public static Diagnosis resume(String device, Rules rules, byte[] checkpoint) throws IOException {
        try {
            return new Diagnosis(device, rules, Memory.restore(device, rules, Checkpoint.read(checkpoint)));
        } catch (RuntimeException e) {
            throw new IOException("a part of the checkpoint is missing or damaged", e);
        }
    }

    public byte[] checkpoint() {
        return memory.save().bytes();
    }

    /** Aligns with the device's findings in history, which hold evidence and may hold more than a checkpoint does. */
    public void adopt(List<Finding> stored) {
        memory.ledger().adopt(stored, memory.identities());
        memory.publisher().alignWith(stored);
    }

    /** Starts a run: what is known so far is history, and counts again only for what it does from now on. */
    public void beginRun() {
        memory.tracks().beginRun();
        memory.ledger().beginRun();
    }

    /** Takes the next snapshot. One without an uptime, such as a log excerpt, belongs to the time of the last. */
    public Result observe(Snapshot snapshot, Instant at) {
        List<Event> events = followSystem(snapshot, at);
        Observation poll = read(snapshot);
        List<Claim> claims = new ArrayList<>();
        detectors.forEach(detector -> detector.inspect(poll, claims::add));
        events.addAll(memory.ledger().enter(claims, poll, at));
        for (Incident incident : snapshot.incidents()) {
            String note = crashes.note(poll, incident);
            if (note != null) {
                events.add(event(Event.Type.LOG, at, note));
            }
        }
        starvedPools.notes(poll).forEach(note -> events.add(event(Event.Type.LOG, at, note)));
        last = poll;
        Publisher publisher = memory.publisher();
        List<Finding> changed = publisher.publish(at);
        return new Result(
                poll.now(),
                poll.readings().withEnded(memory.tracks().takeEnded()),
                new Tables(poll)
                        .fullest().stream()
                                .map(table -> table.headroom(publisher.secondsToFill(table)))
                                .toList(),
                changed,
                events,
                Suspicion.of(poll, publisher.openFindings()));
    }

    private List<Event> followSystem(Snapshot snapshot, Instant at) {
        List<Event> events = new ArrayList<>();
        Identities identities = memory.identities();
        if (memory.timeline().advance(snapshot)) {
            memory.rebooted();
            events.add(event(Event.Type.REBOOT, at, "The device rebooted."));
        }
        if (identities.isNewBuild(snapshot.build())) {
            memory.lostServices().forget();
        }
        identities.learn(snapshot, deviceSeconds());
        Integer pid = identities.pidOf(SYSTEM_SERVER);
        Integer before = memory.restarts().systemServerHas(pid);
        if (before != null) {
            memory.lostServices().systemRestarted();
            String text = "system_server restarted: pid " + before + " became " + pid + ".";
            events.add(event(Event.Type.SYSTEM_SERVER_RESTART, at, text));
        }
        Integer dead = memory.restarts().systemServerDied(identities);
        if (dead != null) {
            String text = "system_server (pid " + dead + ") has died, and no new one has started.";
            events.add(event(Event.Type.SYSTEM_SERVER_DEATH, at, text));
        }
        return events;
    }

    private Observation read(Snapshot snapshot) {
        double now = deviceSeconds();
        Identities identities = memory.identities();
        Limits limits = new Limits(rules, identities.build(), identities.leastSdk());
        Readings readings =
                SnapshotReadings.take(snapshot, identities, memory.owners(), limits, memory.jniMethods(), now);
        List<Track> fresh = memory.tracks().update(now, readings, identities);
        Observation poll = new Observation(snapshot, now, readings, fresh, memory.tracks(), identities, limits);
        memory.tracks().judge(poll);
        return poll;
    }

    private Event event(Event.Type type, Instant at, String text) {
        return new Event(device, type, at, deviceSeconds(), text);
    }

    /**
     * Ends a series of saved snapshots, and returns its findings as they stand in hindsight: a release that the last
     * snapshot shows is taken as final, and the hints that came to nothing are left out.
     */
    public List<Finding> conclude(Instant at) {
        if (last != null) {
            List<Claim> unconfirmed = detectors.stream()
                    .flatMap(detector -> detector.unconfirmed().stream())
                    .toList();
            memory.ledger().conclude(unconfirmed, last, at);
        }
        memory.publisher().publish(at);
        return findings();
    }

    /** The findings that have been handed out, each cause before its consequences. */
    public List<Finding> findings() {
        return Story.ordered(memory.publisher().findings());
    }

    /** Sets a finding's evidence, and returns it as it then is. */
    public Finding attach(Finding finding, List<String> evidence) {
        Finding attached = finding.withEvidence(evidence);
        memory.ledger().include(attached);
        memory.publisher().remember(attached);
        return attached;
    }

    public double deviceSeconds() {
        return memory.timeline().seconds();
    }

    public long reboots() {
        return memory.restarts().reboots();
    }

    public long systemServerRestarts() {
        return memory.restarts().systemServerRestarts();
    }

    /** The clear rises that are not yet judged and not ignored, the one that needs longest first. */
    public List<Undecided> undecided() {
        return memory.publisher().unexcused(memory.tracks().undecided(), counts());
    }

    /** The last reading of each series, with the limits that hold for them. */
    @API(status = API.Status.INTERNAL)
    public Observation counts() {
        Identities identities = memory.identities();
        return last != null
                ? last
                : new Observation(
                        Snapshot.EMPTY,
                        deviceSeconds(),
                        Readings.NONE,
                        List.of(),
                        memory.tracks(),
                        identities,
                        new Limits(rules, identities.build(), identities.leastSdk()));
    }

    /** The slowest leak, in objects an hour, that would have been found by now; null if no series has been followed. */
    public @Nullable Double detectablePerHour() {
        Double slowest = memory.tracks().detectablePerHour();
        return slowest == null
                ? null
                : Double.valueOf(Math.max(slowest, memory.publisher().maskedPerHour()));
    }

    /** The same for one process, whose leaks end with each of its lives. */
    @API(status = API.Status.INTERNAL)
    public WatchedProcess watched(String process) {
        return memory.tracks().watched(process);
    }

    /** The findings of this run that ignore rules hide. */
    @API(status = API.Status.INTERNAL)
    public List<Finding> ignored() {
        return Story.ordered(memory.publisher().ignored());
    }

    /** @deprecated use {@link #Diagnosis(String, Rules)} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public Diagnosis(String device, dev.binderwatch.detect.Rules rules) {
        this(device, rules.current());
    }

    /** @deprecated use {@link #after(String, Rules, double)} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Diagnosis after(String device, dev.binderwatch.detect.Rules rules, double deviceSeconds) {
        return after(device, rules.current(), deviceSeconds);
    }

    /** @deprecated use {@link #resume(String, Rules, byte[])} */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Diagnosis resume(String device, dev.binderwatch.detect.Rules rules, byte[] checkpoint)
            throws IOException {
        return resume(device, rules.current(), checkpoint);
    }
}
