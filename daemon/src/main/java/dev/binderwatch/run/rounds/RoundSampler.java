package dev.binderwatch.run.rounds;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.CallTracer;
import dev.binderwatch.collect.HeapDumper;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.run.SourceCoverage;
import dev.binderwatch.run.record.DeviceRecorder;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.TestResults;
import dev.binderwatch.status.UnreadSource;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one device after each round, and stores the reading as a mark. It waits for a device that is rebooting. */
final class RoundSampler implements AutoCloseable {
    /** The name of the marks, by which {@code rounds} finds them in the data directory. */
    static final String MARK = "round";

    private static final Duration RETRY_EVERY = Duration.ofSeconds(1);
    private static final Duration BOOT = Duration.ofMinutes(5);

    private final String serial;
    private final Devices devices;
    private final History history;

    private final Stop stop;
    private final Clock clock = Clock.systemUTC();
    private final Sampler sampler;
    private final RoundReader reader = new RoundReader();
    private final List<String> watched;

    /** Its diagnosis names processes and reads crashes. Its judgement of growth, which goes by the hour, is not used. */
    private final DeviceRecorder recorder;

    private final SourceCoverage coverage;
    private DeviceRecorder.@Nullable Poll latest;
    private long samples;

    RoundSampler(
            String serial, Devices devices, Config config, History history, Evidence evidence, Stop stop, int warmup) {
        this.serial = serial;
        this.devices = devices;
        this.history = history;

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
        Diagnosis diagnosis = Diagnosis.after(serial, config.findingRules(), earlier);
        recorder = new DeviceRecorder(serial, sampler, evidence, diagnosis, () -> diagnosis);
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
    boolean answers() throws InterruptedException {
        if (devices.list().get(serial) != DeviceStatus.State.ONLINE) {
            return false;
        }
        Sample sample = stop.during(() -> sampler.read(Set.of(), List.of()));
        record(sample, false);
        return sample.snapshot().uptimeSeconds() != null;
    }

    private Round record(Sample sample, boolean isRound) {
        DeviceRecorder.Poll poll = recorder.diagnose(sample, clock.instant());
        if (isRound) {
            samples++;
            coverage.add(sample);
            coverage.pass(1);
            latest = poll;
            poll.note(Event.Type.MARK, poll.at(), MARK);
        }
        recorder.changed(
                poll,
                finding -> finding.kind() == Kind.CRASH && finding.evidence().isEmpty());
        DeviceStatus.State state = sample.seeing() ? DeviceStatus.State.ONLINE : DeviceStatus.State.BLIND;
        Round round = poll.stored(recorder.status(state, samples == 0 ? 0 : 1, samples, watched, null), List.of());
        history.record(round, null);
        return round;
    }

    /** What the daemon's diagnosis has found, once it has taken in the rest of the log. */
    List<Finding> lastFindings() {
        sampler.close();
        Sample log = sampler.logOnly(true);
        if (!log.snapshot().incidents().isEmpty()) {
            record(log, false);
        }
        return findings();
    }

    List<Finding> findings() {
        return recorder.diagnosis().findings();
    }

    List<Finding> ignoredIncidents() {
        return recorder.diagnosis().ignored().stream()
                .filter(RoundAnalysis::isIncident)
                .toList();
    }

    /** The finding with the dumps of the first and the latest readings saved for it. */
    Finding withEvidence(Finding finding) {
        return latest == null ? finding : recorder.withEvidence(finding, latest);
    }

    List<Cover> covers() {
        return coverage.covers(1, (double) samples);
    }

    List<UnreadSource> unread() {
        return coverage.unread(sampler.health());
    }

    /** How the instrumented tests went since this was last asked. */
    TestResults takeTestResults(boolean expected) throws InterruptedException {
        return stop.during(() -> sampler.takeTestResults(expected));
    }

    @Nullable
    Build build() {
        return sampler.build();
    }

    CallTracer callTracer() {
        return sampler.callTracer();
    }

    HeapDumper heapDumper() {
        return sampler.heapDumper();
    }

    @Override
    public void close() {
        sampler.close();
    }
}
