package dev.binderwatch.run;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one run has seen of one device: for how long it was watched, and which sources were read meanwhile. */
final class DeviceCoverage {
    private final SourceCoverage sources;
    private final Coverage time;
    private final long startNanos;
    private boolean everAnswered;
    private boolean everOnline;
    private boolean startedByCommand;

    /** For how long a device that the command started has been away since its last answer. */
    private double awaySeconds;

    private Snapshot lastClock = Snapshot.EMPTY;
    private @Nullable ProcessTable processes;
    private @Nullable Observed latest;
    private @Nullable AfterCommand afterCommand;

    DeviceCoverage(double interval, long startNanos, Collection<String> namedProcesses) {
        this.startNanos = startNanos;
        sources = new SourceCoverage(namedProcesses);
        time = new Coverage(interval, startNanos, sources::pass);
    }

    synchronized void name(String process) {
        sources.name(process);
    }

    synchronized void unname(String process) {
        sources.unname(process);
    }

    /**
     * adb lists the device as online. One that the user's command has started, such as a Gradle managed device, is judged
     * only for the time that it runs. Returns whether it is such a device.
     *
     * @param newSinceCommandStarted whether a command is running, and adb did not list the device when that started
     */
    synchronized boolean connected(long nanos, boolean newSinceCommandStarted) {
        if (!everOnline && newSinceCommandStarted) {
            startedByCommand = true;
            time.stopped(startNanos);
        }
        if (startedByCommand) {
            awaySeconds += time.started(nanos);
        }
        everOnline = true;
        return startedByCommand;
    }

    /** adb no longer lists the device as online. */
    synchronized void disconnected(long nanos) {
        if (startedByCommand) {

            time.stopped(nanos);
        }
    }

    /** A device whose uptime went on while it was away was not stopped: the link to it broke. */
    private double ranSinceLastAnswer(Snapshot now, double uptime) {
        Double before = lastClock.uptimeSeconds();
        return before != null && Objects.equals(lastClock.bootId(), now.bootId()) ? Math.max(0, uptime - before) : 0;
    }

    /** What the verdict says about a device that was judged for only a part of the run. */
    synchronized List<String> notes(long nanos) {
        return startedByCommand
                ? List.of("The command started this device, so it is judged for the "
                        + Units.duration(time.total(nanos)) + " that it was there.")
                : List.of();
    }

    /** Counts a poll. Returns the length of the gap before it, or 0 if it came as planned or saw nothing. */
    synchronized double add(long nanos, Instant wall, Sample sample, Diagnosis.Result result) {
        Double uptime = sample.snapshot().uptimeSeconds();

        if (uptime == null) {
            return 0;
        }
        time.ranUnseen(Math.min(awaySeconds, ranSinceLastAnswer(sample.snapshot(), uptime)));
        awaySeconds = 0;
        lastClock = Snapshot.builder()
                .uptimeSeconds(uptime)
                .bootId(sample.snapshot().bootId())
                .build();
        // A reboot that the first answer reveals may lie before the run, and then excuses none of it.
        boolean rebooted = everAnswered
                ? result.events().stream().anyMatch(event -> event.type() == Event.Type.REBOOT)
                : sample.booting() || uptime <= time.elapsed(nanos);
        everAnswered = true;
        if (rebooted) {
            time.rebooted(nanos, uptime);
        }
        time.answered(nanos, sample.booting());
        double gap = sample.seeing() && !sample.booting()
                ? time.saw(nanos, wall, result.deviceSeconds(), sample.workSeconds())
                : 0;
        sources.add(sample);
        processes = sample.snapshot().processes() != null ? sample.snapshot().processes() : processes;
        if (afterCommand != null) {
            afterCommand.add(result.readings(), processes);
        }
        return gap;
    }

    synchronized void commandEnded() {
        afterCommand = latest == null ? null : new AfterCommand(latest, processes);
    }

    synchronized void lost(Sample sample) {
        sources.lost(sample.reads());
    }

    double share(long nanos, boolean online) {
        return time.share(nanos, online);
    }

    long samples() {
        return time.samples();
    }

    synchronized Observed observed(
            long nanos, boolean online, @Nullable String problem, Diagnosis diagnosis, List<SourceHealth> health) {
        latest = new Observed(
                        time.validUntil(nanos, online),
                        sources.covers(time.share(nanos, online), time.total(nanos)),
                        sources.unread(health),
                        problem,
                        afterCommand == null ? diagnosis.undecided() : afterCommand.undecided(diagnosis.undecided()),
                        afterCommand == null ? diagnosis.detectablePerHour() : afterCommand.detectablePerHour(),
                        diagnosis.ignored())
                .withNotes(notes(nanos))
                .withProcesses(
                        afterCommand != null && latest != null
                                ? latest.processes()
                                : sources.named().stream()
                                        .map(diagnosis::watched)
                                        .toList());
        return latest;
    }
}
