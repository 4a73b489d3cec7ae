package dev.binderwatch.run;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.SourceHealth;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one run has seen of one device: for how long it was watched, and which sources were read meanwhile. */
final class DeviceCoverage {
    private final SourceCoverage sources;
    private final Coverage time;
    private boolean everAnswered;
    private @Nullable ProcessTable processes;
    private @Nullable Observed latest;
    private @Nullable AfterCommand afterCommand;

    DeviceCoverage(double interval, long startNanos, Collection<String> namedProcesses) {
        sources = new SourceCoverage(namedProcesses);
        time = new Coverage(interval, startNanos, sources::pass);
    }

    synchronized void name(String process) {
        sources.name(process);
    }

    /** Counts a poll. Returns the length of the gap before it, or 0 if it came as planned or saw nothing. */
    synchronized double add(long nanos, Instant wall, Sample sample, Diagnosis.Result result) {
        Double uptime = sample.snapshot().uptimeSeconds();
        if (uptime == null) {
            return 0;
        }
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
                diagnosis.ignored());
        return latest;
    }
}
