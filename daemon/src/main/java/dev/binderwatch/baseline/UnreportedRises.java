package dev.binderwatch.baseline;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Series;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Puts a saved run to the test against baselines, which it may not have had while it ran. */
public final class UnreportedRises {
    private UnreportedRises() {}

    /** The run, with a warning for each leak that only the baselines show. */
    public static Baseline addedTo(Baseline run, Baselines baselines) {
        return new Baseline(
                run.name(),
                run.devices().stream()
                        .map(device -> device.byRounds() || device.seconds() == 0 ? device : addedTo(device, baselines))
                        .toList());
    }

    private static SavedRun addedTo(SavedRun run, Baselines baselines) {
        Function<SeriesKey, @Nullable GoodRuns> goodRuns = baselines.on(run.serial(), run.build());
        List<SavedLeak> rises = new ArrayList<>();
        for (SavedCounter counter : run.counters()) {
            Leak leak = Counters.leak(counter.key());
            GoodRuns good = goodRuns.apply(counter.key());
            Series series = counter.over(run.seconds()).series();
            if (leak != null && leak.load() != null && good != null && !counter.leaking() && series.size() > 0) {
                Optional.ofNullable(good.judge(series, 0))
                        .ifPresent(rise -> rises.add(finding(counter.key(), leak, rise)));
            }
        }
        // One leak moves several counters. The one that names a culprit tells most, and stands for the others.
        rises.sort(Comparator.comparing(rise -> rise.culprit() == null));
        List<SavedLeak> findings = new ArrayList<>(run.findings());
        for (SavedLeak rise : rises) {
            if (findings.stream().noneMatch(finding -> explains(finding, rise))) {
                findings.add(rise);
            }
        }
        return new SavedRun(run.serial(), run.build(), run.seconds(), false, run.outcome(), findings, run.counters());
    }

    private static boolean explains(SavedLeak finding, SavedLeak rise) {
        String process = requireNonNullElse(rise.culprit(), rise.holder());
        return finding.ratePerHour() != null && (process.equals(finding.holder()) || process.equals(finding.culprit()));
    }

    private static SavedLeak finding(SeriesKey key, Leak leak, Climb rise) {
        String summary = "Compared with the baselines, " + Counters.title(key) + " grew by "
                + Units.perHour(rise.ratePerHour()) + ", to " + Units.number(rise.floor()) + ".";
        return new SavedLeak(
                leak.kind(),
                Severity.WARNING,
                Counters.holder(key),
                Counters.owner(key),
                null,
                rise.ratePerHour(),
                null,
                summary,
                key,
                null);
    }
}
