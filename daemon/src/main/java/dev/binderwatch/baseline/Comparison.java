package dev.binderwatch.baseline;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Pace;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How the findings of a run differ from those of its baselines. Its JSON form is public.
 *
 * @param baselines their names
 * @param changes the worst first
 * @param warnings why a baseline is a poor match for the run, a sentence each
 */
public record Comparison(List<String> baselines, List<Change> changes, List<String> warnings) {
    /** A rate is known to within a quarter, so two that differ by less than this may be the same. */
    private static final double FASTER = 1.5;

    /** What became of a leak. */
    public enum Status {
        NEW,
        WORSE,
        SAME,
        FIXED,
        /** One of the two runs had it, and the other could not have shown it. */
        UNCHECKED
    }

    /** One leak on one device: as the baselines had it at its worst, and as it is now. At least one is there. */
    public record Change(
            Status status,
            String device,
            @Nullable SavedLeak before,
            @Nullable SavedLeak now) {
        /** The leak as it was last seen. */
        public SavedLeak leak() {
            return now != null ? now : requireNonNull(before);
        }

        /** In whole sentences, without the status and the device. */
        @JsonProperty
        public String text() {
            if (now != null) {
                return now.summary()
                        + (before != null
                                ? " In the baseline: " + extent(before) + "."
                                : status == Status.UNCHECKED
                                        ? " No baseline saw enough to tell whether this is new."
                                        : "");
            }
            // Its count and its forecast are out of date.
            String what = leak().summary().split(": (?=[0-9])|\\.( |$)", 2)[0];
            return "The baseline had this (" + extent(leak()) + "): " + what + "."
                    + switch (status) {
                        case FIXED -> "";
                        case SAME -> " Its counter still rises, though too slowly for a finding.";
                        default -> " This run did not see enough to tell whether it is fixed.";
                    };
        }

        private static String extent(SavedLeak leak) {
            String rate = leak.perIteration() != null
                    ? ", " + Units.decimal(leak.perIteration()) + " a round"
                    : leak.ratePerHour() != null ? ", " + Units.perHour(leak.ratePerHour()) : "";
            return Names.of(leak.severity()) + rate;
        }
    }

    public static Comparison of(Baselines baselines, Baseline run) {
        return new Comparison(
                baselines.all().stream().map(Baseline::name).toList(),
                run.devices().stream()
                        .flatMap(now -> changes(baselines.closestTo(now.serial(), now.build()), now).stream())
                        .sorted(Comparator.comparing(Change::status))
                        .toList(),
                baselines.all().stream()
                        .flatMap(baseline -> run.devices().stream().flatMap(now -> baseline.warningsFor(now).stream()))
                        .toList());
    }

    private static List<Change> changes(List<SavedRun> earlier, SavedRun run) {
        List<Change> changes = new ArrayList<>();
        for (SavedLeak now : run.findings()) {
            SavedLeak before = earlier.stream()
                    .flatMap(then -> then.findings().stream())
                    .filter(now::isSameLeakAs)
                    .max(Comparator.comparing(SavedLeak::severity).thenComparing(then -> then.timesAsFastAs(now)))
                    .orElse(null);
            changes.add(new Change(
                    before == null ? newOrUnchecked(now, earlier) : sameOrWorse(before, now),
                    run.serial(),
                    before,
                    now));
        }
        for (SavedRun then : earlier) {
            for (SavedLeak before : then.findings()) {
                if (changes.stream().noneMatch(change -> change.leak().isSameLeakAs(before))) {
                    changes.add(new Change(withoutFinding(before, then, run), run.serial(), before, null));
                }
            }
        }
        return changes;
    }

    /** A night that was inconclusive may have had the leak, unless the leak's counter was seen to rise far more slowly. */
    private static Status newOrUnchecked(SavedLeak leak, List<SavedRun> earlier) {
        Double rate = leak.ratePerHour();
        boolean wasAbsent = earlier.isEmpty()
                || rate == null
                || earlier.stream().anyMatch(then -> {
                    Double was = then.byRounds() ? null : ratePerHour(then.floorOf(leak.counter()));
                    return then.outcome() != Verdict.Outcome.INCONCLUSIVE || (was != null && was < rate / 2);
                });
        return wasAbsent ? Status.NEW : Status.UNCHECKED;
    }

    private static Status sameOrWorse(SavedLeak before, SavedLeak now) {
        boolean firstCrash = Objects.equals(now.crashed(), true) && Objects.equals(before.crashed(), false);
        return firstCrash || !before.severity().reaches(now.severity()) || now.timesAsFastAs(before) > FASTER
                ? Status.WORSE
                : Status.SAME;
    }

    /** A leak is fixed only if this run could have shown it, and its counter has lost over half of the leak's rate. */
    private static Status withoutFinding(SavedLeak leak, SavedRun then, SavedRun now) {
        SeriesKey counter = leak.counter();
        boolean read = counter == null || now.read(counter);
        boolean longEnough = (now.byRounds() || now.seconds() >= then.seconds() / 2) && now.wentAsFarAs(then);
        if (now.outcome() == Verdict.Outcome.INCONCLUSIVE
                || now.byRounds() != then.byRounds()
                || !read
                || !longEnough) {
            return Status.UNCHECKED;
        }
        Double was = ratePerHour(then.floorOf(counter));
        Double is = ratePerHour(now.floorOf(counter));
        boolean stillRises = !now.byRounds()
                && was != null
                && is != null
                && leak.ratePerHour() != null
                && is > Math.max(0, was - leak.ratePerHour() / 2);
        return stillRises ? Status.SAME : Status.FIXED;
    }

    private static @Nullable Double ratePerHour(@Nullable SavedFloor floor) {
        return floor == null ? null : Pace.since(floor.series(), 0);
    }

    /** A leak counts against the run if it is new or worse, or is a known issue that is no longer accepted. */
    public Verdict verdict(Baseline run, @Nullable Severity failOn) {
        Criteria criteria = Criteria.of(failOn);
        List<Seen> devices =
                run.devices().stream().map(device -> seen(device, criteria)).toList();
        return VerdictJudge.judge(criteria, devices, null);
    }

    private Seen seen(SavedRun device, Criteria criteria) {
        List<Finding> counted = new ArrayList<>();
        boolean unchecked = false;
        for (Change change : changes) {
            SavedLeak now = change.now();
            if (now != null && change.device().equals(device.serial())) {
                boolean worse = change.status() == Status.NEW || change.status() == Status.WORSE;
                if (now.known() == null ? worse : !now.known().accepted()) {
                    counted.add(now.finding(device.serial()));
                }
                unchecked |= change.status() == Status.UNCHECKED
                        && now.known() == null
                        && now.severity().reaches(criteria.failOn());
            }
        }
        return new Seen(device.serial(), Basis.FILES, counted, "the saved run")
                .doubt(
                        device.outcome() == Verdict.Outcome.INCONCLUSIVE
                                ? "The run was inconclusive, so it may have leaks that are not listed."
                                : null)
                .doubt(unchecked ? "The baselines were inconclusive, so a leak that is listed may be new." : null);
    }

    /** A sentence to stand above the changes. */
    public String title() {
        return "Compared with " + (baselines.size() == 1 ? baselines.get(0) : baselines.size() + " baselines") + ": "
                + headline() + ".";
    }

    /** Such as {@code 1 new, 2 fixed}. */
    public String headline() {
        return changes.isEmpty()
                ? "nothing is new, worse or fixed"
                : changes.stream()
                        .collect(Collectors.groupingBy(Change::status, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .map(count -> count.getValue() + " " + Names.of(count.getKey()))
                        .collect(Collectors.joining(", "));
    }
}
