package dev.binderwatch.status.judge;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads what a daemon's run has seen from what it stored, so that the verdict is the same live and afterwards. */
public final class SeenInRun {
    private SeenInRun() {}

    /** Each device as of the run's end, or of {@code now} if it has none. Findings of earlier runs do not count. */
    public static List<Seen> of(RunInfo run, List<DeviceStatus> statuses, List<Finding> stored, Instant now) {
        List<Finding> findings = stored.stream().filter(run::saw).toList();
        Map<String, Seen> devices = new TreeMap<>();
        for (String serial : run.devices()) {
            devices.put(serial, new Seen(serial, Basis.TIME, findings, "").doubt("Its first poll has not ended."));
        }
        for (DeviceStatus status : statuses) {
            devices.put(status.serial(), of(run, status.asOf(run, now), findings, now));
        }
        return List.copyOf(devices.values());
    }

    private static Seen of(RunInfo run, DeviceStatus status, List<Finding> findings, Instant now) {
        Seen seen = new Seen(
                status.serial(),
                run.command() == null ? Basis.TIME : Basis.COMMAND,
                findings,
                Units.count(status.samples(), "poll"));
        String tooLittle = tooLittle(run, status, now);
        seen.doubt(tooLittle);
        Observed observed = status.observed();
        return observed == null
                ? seen
                : seen.doubt(tooLittle == null ? null : observed.problem())
                        .doubt(
                                tooLittle == null
                                        ? ProcessClaims.doubt(run.criteria().detect(), observed)
                                        : null)
                        .notes(observed.notes())
                        .notes(ProcessClaims.exceptions(observed))
                        .coverage(ProcessClaims.coverage(observed), observed.notCovered())
                        .undecided(observed.undecided())
                        .detectable(observed.detectablePerHour())
                        .ignored(observed.ignored());
    }

    private static @Nullable String tooLittle(RunInfo run, DeviceStatus status, Instant now) {
        Double planned = run.plannedSeconds();
        double elapsed = run.secondsUntil(now);
        if (status.samples() == 0) {
            return "It was never polled (" + Names.of(status.state()) + ").";
        }
        if (status.samples() < Verdict.MIN_SAMPLES) {
            return "There " + (status.samples() == 1 ? "was" : "were") + " only "
                    + Units.count(status.samples(), "poll") + ", and a verdict needs " + Verdict.MIN_SAMPLES
                    + ". Run for longer, or give a shorter --interval.";
        }
        if (status.coverage() < Verdict.MIN_COVERAGE) {
            return "It answered polls for " + Units.percent(status.coverage()) + " of the run, and a verdict needs "
                    + Units.percent(Verdict.MIN_COVERAGE) + ".";
        }
        return planned != null && elapsed < planned * Verdict.MIN_COVERAGE
                ? "It was watched for only " + Units.duration(elapsed) + " of the planned " + Units.duration(planned)
                        + "."
                : null;
    }
}
