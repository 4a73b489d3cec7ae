package dev.binderwatch.run.record;

import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.Round;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.RawDump;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one device's samples through its diagnosis, keeps their dumps as evidence, and makes what history stores. */
public final class DeviceRecorder {
    private final String serial;
    private final Sampler sampler;
    private final Evidence evidence;
    private final Supplier<Diagnosis> load;
    private @Nullable Diagnosis diagnosis;
    private @Nullable Instant lastSample;
    private @Nullable Build lastBuild;

    /**
     * A sample with what the diagnosis made of it.
     *
     * @param events those of the diagnosis, to which the caller adds its own
     */
    public record Poll(String serial, Sample sample, Instant at, Diagnosis.Result result, List<Event> events) {
        public Event note(Event.Type type, Instant when, String text) {
            Event event = new Event(serial, type, when, result.deviceSeconds(), text);
            events.add(event);
            return event;
        }

        public Round stored(DeviceStatus status, List<Finding> findings) {
            return new Round(
                    status,
                    at,
                    result.deviceSeconds(),
                    sample.snapshot(),
                    result.readings(),
                    result.headrooms(),
                    findings,
                    events);
        }
    }

    /** {@code load} gives the diagnosis again after {@link #unload}. */
    public DeviceRecorder(
            String serial, Sampler sampler, Evidence evidence, Diagnosis diagnosis, Supplier<Diagnosis> load) {
        this.serial = serial;
        this.sampler = sampler;
        this.evidence = evidence;
        this.diagnosis = diagnosis;
        this.load = load;
    }

    public Diagnosis diagnosis() {
        if (diagnosis == null) {
            diagnosis = load.get();
        }
        return diagnosis;
    }

    /** For a resumed run: what was known of the device stands until it answers again. */
    public void goOnFrom(DeviceStatus earlier) {
        lastSample = earlier.lastSample();
        lastBuild = earlier.build();
    }

    /** Goes on with the same readings and findings under other rules, which apply from the next sample. */
    public void useRules(Rules rules) {
        try {
            diagnosis = Diagnosis.resume(serial, rules, diagnosis().checkpoint());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Frees the diagnosis until it is next needed. */
    public void unload() {
        diagnosis = null;
    }

    public boolean loaded() {
        return diagnosis != null;
    }

    public Poll diagnose(Sample sample, Instant at) {
        Diagnosis.Result result = diagnosis().observe(sample.snapshot(), at);
        if (result.events().stream()
                .anyMatch(event ->
                        event.type() == Event.Type.REBOOT || event.type() == Event.Type.SYSTEM_SERVER_RESTART)) {
            sampler.systemRestarted();
        }
        lastSample = sample.seeing() ? at : lastSample;
        evidence.notePoll(serial, result.deviceSeconds(), raw(sample.dumps()), raw(sample.rejected()));
        return new Poll(serial, sample, at, result, new ArrayList<>(result.events()));
    }

    /** The findings that changed in a poll. Those that {@code needsEvidence} picks have its dumps saved for them. */
    public List<Finding> changed(Poll poll, Predicate<Finding> needsEvidence) {
        return poll.result().changed().stream()
                .map(finding -> needsEvidence.test(finding) ? attach(withEvidence(finding, poll)) : finding)
                .toList();
    }

    /** Saves the dumps of a poll, and of a few before it, and returns the finding with their folder. */
    public Finding withEvidence(Finding finding, Poll poll) {
        Path folder = evidence.savePolls(
                serial,
                finding.id(),
                poll.result().deviceSeconds(),
                raw(poll.sample().dumps()));
        return folder == null ? finding : withFile(finding, folder);
    }

    public static Finding withFile(Finding finding, Path path) {
        return finding.withEvidence(Stream.concat(finding.evidence().stream(), Stream.of(path.toString()))
                .distinct()
                .toList());
    }

    /** Tells the diagnosis what was added to one of its findings, so that it is kept when the finding next changes. */
    public Finding attach(Finding finding) {
        return diagnosis().attach(finding, finding.evidence());
    }

    private static List<RawDump> raw(List<Dump> dumps) {
        return dumps.stream()
                .map(dump -> new RawDump(dump.name(), dump.length(), dump::writeTo))
                .toList();
    }

    public DeviceStatus status(
            DeviceStatus.State state,
            double coverage,
            long samples,
            List<String> watched,
            @Nullable Observed observed) {
        return new DeviceStatus(
                serial,
                state,
                sampler.access(),
                sampler.build() != null ? sampler.build() : lastBuild,
                lastSample,
                coverage,
                samples,
                diagnosis().systemServerRestarts(),
                diagnosis().reboots(),
                watched,
                sampler.health(),
                observed);
    }
}
