package dev.binderwatch.run.rounds;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.HeapDumper;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.run.SourceCoverage;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.UnreadSource;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import dev.binderwatch.store.RawDump;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one device's readings, and stores each as a mark. It waits for a device that is rebooting. */
final class RoundRecorder implements AutoCloseable {
    /** The name of the marks, by which {@code rounds} finds them in the data directory. */
    static final String MARK = "round";

    private static final Duration RETRY_EVERY = Duration.ofSeconds(1);
    private static final Duration BOOT = Duration.ofMinutes(5);

    private final String serial;
    private final Devices devices;
    private final History history;
    private final Evidence evidence;
    private final Stop stop;
    private final Clock clock = Clock.systemUTC();
    private final Sampler sampler;
    private final RoundReader reader = new RoundReader();
    private final List<String> watched;

    /** It names processes and reads crashes. Its judgement of growth, which goes by the hour, is not used. */
    private final Diagnosis diagnosis;

    private final SourceCoverage coverage;
    private @Nullable Instant lastSample;
    private List<Dump> lastDumps = List.of();
    private long samples;

    RoundRecorder(
            String serial, Devices devices, Config config, History history, Evidence evidence, Stop stop, int warmup) {
        this.serial = serial;
        this.devices = devices;
        this.history = history;
        this.evidence = evidence;
        this.stop = stop;
        watched = Stream.concat(Stream.of(ProcessInfo.SYSTEM_SERVER), config.watch().stream())
                .distinct()
                .toList();
        sampler = new Sampler(serial, devices.transport(serial), config, Bookmarks.NONE, clock);
        coverage = new SourceCoverage(config.watch(), warmup);
        double earlier = history.devices().stream()
                .filter(device -> device.serial().equals(serial))
                .mapToDouble(DeviceHistory::lastSeconds)
                .sum();
        diagnosis = Diagnosis.after(serial, config.findingRules(), earlier);
    }

    /**
     * Empty if the device gave no reading within {@code patience}, which a boot under way prolongs. {@code onWait} is run
     * once if the first try fails.
     */
    Optional<RoundReading> read(Duration patience, boolean sweep, Runnable onWait) throws InterruptedException {
        long started = System.nanoTime();
        for (int tries = 0; ; tries++) {
            Duration allowed = patience;
            if (devices.list().get(serial) == DeviceStatus.State.ONLINE) {
                if (tries > 0 || samples == 0) {
                    sampler.connected();
                }
                Sample sample = stop.during(() -> reader.collectAndRead(sampler, watched, sweep));
                boolean whole = sample.seeing() && !sample.booting();
                Round round = record(sample, whole);
                if (whole) {
                    return Optional.of(RoundReading.of(round));
                }
                allowed = sample.booting() ? BOOT : patience;
            }
            if (System.nanoTime() - started >= allowed.toNanos()) {
                return Optional.empty();
            }
            if (tries == 0) {
                onWait.run();
            }
            stop.sleep(RETRY_EVERY);
        }
    }

    /** Whether the device still runs commands. adb's list can lag behind a pulled cable, so the device is asked. */
    boolean answers() {
        if (devices.list().get(serial) != DeviceStatus.State.ONLINE) {
            return false;
        }
        Sample sample = sampler.read(Set.of(), List.of());
        record(sample, false);
        return sample.snapshot().uptimeSeconds() != null;
    }

    private Round record(Sample sample, boolean isRound) {
        Instant at = clock.instant();
        Diagnosis.Result result = diagnosis.observe(sample.snapshot(), at);
        List<Event> events = new ArrayList<>(result.events());
        if (events.stream()
                .anyMatch(event ->
                        event.type() == Event.Type.REBOOT || event.type() == Event.Type.SYSTEM_SERVER_RESTART)) {
            sampler.systemRestarted();
        }
        if (isRound) {
            samples++;
            coverage.add(sample);
            coverage.pass(1);
            lastSample = at;
            lastDumps = sample.dumps();
            events.add(new Event(serial, Event.Type.MARK, at, result.deviceSeconds(), MARK));
        }
        evidence.noteRound(serial, result.deviceSeconds(), raw(sample.dumps()), raw(sample.rejected()));
        result.changed().stream()
                .filter(finding ->
                        finding.kind() == Kind.CRASH && finding.evidence().isEmpty())
                .forEach(crash -> diagnosis.attach(
                        crash, withEvidence(crash, sample.dumps()).evidence()));
        Round round = new Round(
                status(isRound),
                at,
                result.deviceSeconds(),
                sample.snapshot(),
                result.readings(),
                result.headrooms(),
                List.of(),
                events);
        history.record(round, null);
        return round;
    }

    private DeviceStatus status(boolean seeing) {
        return new DeviceStatus(
                serial,
                seeing ? DeviceStatus.State.ONLINE : DeviceStatus.State.BLIND,
                sampler.access(),
                sampler.build(),
                lastSample,
                samples == 0 ? 0 : 1,
                samples,
                diagnosis.systemServerRestarts(),
                diagnosis.reboots(),
                watched,
                sampler.health());
    }

    private static List<RawDump> raw(List<Dump> dumps) {
        return dumps.stream()
                .map(dump -> new RawDump(dump.name(), dump.length(), dump::writeTo))
                .toList();
    }

    /** What the daemon's diagnosis has found, once it has taken in the rest of the log. */
    List<Finding> findings() {
        sampler.close();
        Sample log = sampler.logOnly(true);
        if (!log.snapshot().incidents().isEmpty()) {
            record(log, false);
        }
        return diagnosis.findings();
    }

    /** The finding with the dumps of the first and the latest readings saved for it. */
    Finding withEvidence(Finding finding) {
        return withEvidence(finding, lastDumps);
    }

    private Finding withEvidence(Finding finding, List<Dump> dumps) {
        Path folder = evidence.saveRounds(serial, finding.id(), diagnosis.deviceSeconds(), raw(dumps));
        return finding.withEvidence(
                Stream.concat(Stream.ofNullable(folder).map(Path::toString), finding.evidence().stream())
                        .distinct()
                        .toList());
    }

    List<Cover> covers() {
        return coverage.covers(1, (double) samples);
    }

    List<UnreadSource> unread() {
        return coverage.unread(sampler.health());
    }

    HeapDumper heapDumper() {
        return sampler.heapDumper();
    }

    @Override
    public void close() {
        sampler.close();
    }
}
