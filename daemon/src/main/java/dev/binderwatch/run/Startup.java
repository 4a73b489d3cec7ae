package dev.binderwatch.run;

import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records a start of the daemon in history: as a new run, or with {@code --resume} as the last run going on. */
final class Startup {
    private static final Logger LOG = LoggerFactory.getLogger(Startup.class);

    private final History history;
    private final Config config;
    private final RunOptions options;
    private final List<Finding> stored;

    /** The run to go on with, as it was left; null for a new run. */
    private final @Nullable RunInfo earlier;

    private final Map<String, DeviceStatus> statuses;

    Startup(History history, Config config, RunOptions options) {
        this.history = history;
        this.config = config;
        this.options = options;
        stored = history.findings();
        RunInfo last = options.resume() ? history.run() : null;
        earlier = last == null || last.byRounds() ? null : last;
        statuses = earlier == null
                ? Map.of()
                : history.devices().stream()
                        .filter(DeviceHistory::inLatestRun)
                        .collect(Collectors.toMap(DeviceHistory::serial, DeviceHistory::status));
        if (options.resume() && earlier == null) {
            LOG.info(
                    "{}, so a new run begins.",
                    last == null ? "There is no run to resume in " + config.dataDir() : "The last run was of `repeat`");
        }
    }

    /** Stores that watching begins at {@code now}. A later call replaces what an earlier one stored. */
    EarlierPart record(Instant now) {
        RunInfo last = earlier;
        if (last == null) {
            history.recordRun(withOptions(
                    RunInfo.begin(now, config.intervalSeconds(), options.duration(), options.failOn(), stored),
                    options.detect()));
            return new EarlierPart(now, 0, 0, List.of(), Map.of());
        }
        double lasted = last.secondsUntil(last.lastAlive(statuses.values()));
        // The host's clock may have been set back meanwhile.
        double resumed = Math.max(lasted, (now.toEpochMilli() - last.started().toEpochMilli()) / 1000.0);
        Severity failOn = options.failOn() != null ? options.failOn() : last.failOn();
        history.resumeRun(run -> withOptions(
                run.resumedAt(
                        last.started().plusMillis(Math.round(resumed * 1000)),
                        config.intervalSeconds(),
                        planned(last, lasted, resumed),
                        failOn),
                options.detect() != null ? options.detect() : last.criteria().detect()));
        List<String> devices = Stream.concat(last.devices().stream(), statuses.keySet().stream())
                .distinct()
                .filter(serial -> !leftWithItsCommand(serial))
                .toList();
        return new EarlierPart(last.started(), lasted, resumed, devices, statuses);
    }

    /** A device that a command started and stopped is not missed afterwards, so its coverage holds for good. */
    private boolean leftWithItsCommand(String serial) {
        DeviceStatus status = statuses.get(serial);
        return status != null && status.observed() != null && status.observed().validUntilSeconds() == Double.MAX_VALUE;
    }

    void announce(EarlierPart part) {
        if (earlier != null) {
            LOG.info(
                    "Going on with the run of {} that began {} ago. The last {} count as unseen.",
                    Units.count(part.devices().size(), "device"),
                    Units.duration(part.resumedSeconds()),
                    Units.duration(part.gapSeconds()));
        }
    }

    private RunInfo withOptions(RunInfo run, @Nullable Double detect) {
        RunInfo judged = run.judgedBy(new Criteria(Criteria.of(run.failOn()).failOn(), detect, List.of()))
                .under(config.findingRules(), null);
        if (options.aroundCommand()) {
            return judged.awaitingCommand();
        }
        // Unless the command is run again, its end will never be known.
        return judged.awaitsCommand() ? judged.doubted(RunInfo.COMMAND_UNFINISHED) : judged;
    }

    /** An unfinished plan stands, so the same command line ends when it would have. Any other duration counts from now. */
    private @Nullable Double planned(RunInfo last, double lasted, double resumed) {
        Double before = last.plannedSeconds();
        Double asked = options.duration() == null
                ? null
                : Double.valueOf(options.duration().toMillis() / 1000.0);
        if (!options.aroundCommand() && before != null && lasted < before && (asked == null || asked.equals(before))) {
            return before;
        }
        return asked == null ? null : Double.valueOf(resumed + asked);
    }
}
