package dev.binderwatch.baseline;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Story;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.growth.Pace;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.Exemptions;
import dev.binderwatch.leak.Exemptions.Excuse;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Rises;
import dev.binderwatch.leak.Suspect;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts the floors of a saved run to the test against baselines, which it may not have had while it ran. */
public final class SavedFloorRises implements Rises {
    private final SavedRun run;
    private final List<SavedRun> earlier;
    private final Instant at;
    private final Exemptions exemptions;
    private final List<Rise> all = new ArrayList<>();

    private SavedFloorRises(SavedRun run, Baselines baselines, Instant at) {
        this.run = run;
        this.at = at;
        earlier = baselines.closestTo(run.serial(), run.build());
        Exemptions saved = new Exemptions(Rules.DEFAULTS, apps(), List.of())
                .besides(run.findings().stream().map(this::beyondBaselines).toList());
        Function<SeriesKey, @Nullable GoodRuns> healthy = baselines.on(run.serial(), run.build());
        Function<SeriesKey, @Nullable GoodRuns> leaking = baselines.leakingOn(run.serial(), run.build());
        for (SavedCounter counter : run.counters()) {
            GoodRuns good = healthy.apply(counter.key());
            GoodRuns old = good == null ? leaking.apply(counter.key()) : null;
            SavedFloor floor = counter.over(run.seconds());
            if (old != null) {
                // It leaked in every baseline. Their own rises come out, and the fastest of them, at its worst, out of
                // this run.
                good = old.floors().stream()
                        .map(then -> GoodRuns.of(without(then, rateOf(then)), false))
                        .reduce(GoodRuns::and)
                        .orElseThrow();
                Rate fastest = Rate.perHour(old.floors().stream()
                        .mapToDouble(SavedFloorRises::rateOf)
                        .max()
                        .orElseThrow());
                floor = without(floor, fastest.objects() + fastest.error());
            }
            boolean judged = Counters.load(counter.key(), 0) != null || counter.metric() == Metric.ACTIVITIES;
            if (good != null && judged) {
                Optional.ofNullable(rise(counter.key(), floor, good, saved)).ifPresent(all::add);
            }
        }
        List<Suspect> withEntries = run.findings().stream()
                .filter(leak -> leak.known() != null)
                .map(leak -> leak.suspect(leak.ratePerHour(), at))
                .toList();
        exemptions = new Exemptions(run.rules(), apps(), withEntries);
    }

    /** The run, with a warning for each leak that only the baselines show. */
    public static Baseline addedTo(Baseline run, Baselines baselines, Instant at) {
        return new Baseline(
                run.name(),
                run.devices().stream()
                        .map(device -> device.byRounds() || device.seconds() == 0
                                ? device
                                : device.withFindings(new SavedFloorRises(device, baselines, at).findings()))
                        .toList());
    }

    /** What a leak added to other counters in the baselines is in their floors already, so only the rest explains a rise. */
    private Suspect beyondBaselines(SavedLeak leak) {
        double then = earlier.stream()
                .mapToDouble(baseline -> baseline.findings().stream()
                        .filter(leak::isSameLeakAs)
                        .mapToDouble(same -> requireNonNullElse(same.ratePerHour(), 0.0))
                        .max()
                        .orElse(0))
                .min()
                .orElse(0);
        return leak.suspect(
                leak.ratePerHour() == null ? null : Double.valueOf(Math.max(0, leak.ratePerHour() - then)), at);
    }

    /** The rise above the baselines that is left without what the run's own findings explain. */
    private static @Nullable Rise rise(SeriesKey counter, SavedFloor floor, GoodRuns good, Exemptions saved) {
        FloorRise above = floor.series().size() == 0 ? null : good.judge(floor.series(), 0);
        if (above != null) {
            Rate rate = Rate.perHour(above.ratePerHour());
            above = saved.explains(counter, rate)
                    ? null
                    : good.judge(without(floor, saved.explained(counter, rate)).series(), 0);
        }
        return above == null
                ? null
                : new Rise(
                        counter,
                        true,
                        true,
                        above.baseline(),
                        above.floor(),
                        Rate.perHour(above.ratePerHour()),
                        above.from());
    }

    private static double rateOf(SavedFloor floor) {
        return floor.series().size() == 0 ? 0 : Math.max(0, requireNonNullElse(Pace.since(floor.series(), 0), 0.0));
    }

    /** A floor with a steady rise taken out. Its last value stays. */
    private static SavedFloor without(SavedFloor floor, double perHour) {
        List<@Nullable Integer> rest = new ArrayList<>();
        for (Integer value : floor.steps()) {
            double toCome = perHour * floor.stepSeconds() * (floor.steps().size() - 1 - rest.size()) / Parameters.HOUR;
            rest.add(value == null ? null : Integer.valueOf(value + (int) toCome));
        }
        return new SavedFloor(floor.seconds(), rest);
    }

    private List<SavedLeak> findings() {
        Map<Leak, Suspect> suspects = Suspect.among(this, at);
        exemptions.weigh(List.copyOf(suspects.values()));
        List<Finding> found = new ArrayList<>();
        suspects.forEach((leak, suspect) -> {
            Excuse excuse = exemptions.of(suspect.id());
            Rise rise = leak.rise();
            String summary = "Compared with the baselines, " + Counters.title(rise.series()) + " grew by "
                    + Units.perHour(rise.objects()) + ", to " + Units.number(rise.now()) + ".";
            if (!excuse.ignored()) {
                found.add(excuse.told(leak.finding(suspect.id(), run.serial(), summary, at)
                        .withCause(excuse.standsAlone() ? null : suspect.causeId())));
            }
        });
        return Stream.concat(
                        run.findings().stream(), Story.group(found).stream().map(SavedLeak::of))
                .toList();
    }

    @Override
    public List<Rise> all() {
        return all;
    }

    @Override
    public Apps apps() {
        return Apps.BY_NAME;
    }

    @Override
    public boolean wasRead(Metric metric) {
        return run.counters().stream().anyMatch(counter -> counter.metric() == metric);
    }
}
