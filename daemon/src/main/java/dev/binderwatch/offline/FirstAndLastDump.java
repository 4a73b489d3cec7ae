package dev.binderwatch.offline;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.Counts;
import dev.binderwatch.leak.Exemptions;
import dev.binderwatch.leak.Exemptions.Excuse;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Rises;
import dev.binderwatch.leak.Suspect;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Verdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Compares the first and the last reading of each counter in saved files. The growth test needs several readings and a
 * steady rise, so without this a before and an after would pass whatever had piled up between them.
 */
final class FirstAndLastDump {
    /** With enough readings for the growth test, a rise that it took for load must still leave most of the headroom. */
    private static final double MOST_HEADROOM = 1.0 / 3;

    private final Map<SeriesKey, Span> spans = new TreeMap<>();
    /** What the earlier snapshots listed in full, without the values, and when they last did. */
    private final Map<Readings, Double> listings = new HashMap<>();

    /**
     * @param fall the most that it ever gave back
     * @param from the uptime of the first reading, and {@code to} of the last; NaN where the dump does not give it
     */
    private record Span(int first, int last, int highest, int fall, int readings, double from, double to) {
        static Span of(int value, double uptime) {
            return new Span(value, value, value, 0, 1, uptime, uptime);
        }

        Span then(int value, double uptime) {
            return new Span(
                    first,
                    value,
                    Math.max(highest, value),
                    Math.max(fall, highest - value),
                    readings + 1,
                    from,
                    uptime);
        }

        Rise rise(SeriesKey key) {
            int objects = last - first;
            Double perHour = to > from ? Double.valueOf(objects * Parameters.HOUR / (to - from)) : null;
            return new Rise(key, false, true, first, last, new Rate(objects, 0, perHour, null), 0.0);
        }
    }

    private record SpanRises(List<Rise> all, Apps apps) implements Rises {}

    /** The rises that block a pass, those that ignore rules hide, and those that an entry of {@code known:} speaks of. */
    record Result(List<Undecided> undecided, List<Finding> ignored, List<Finding> known) {}

    void add(Readings readings, @Nullable Double uptimeSeconds) {
        double uptime = requireNonNullElse(uptimeSeconds, Double.NaN);
        spans.replaceAll(
                (key, span) -> readings.covers(key) || readings.values().containsKey(key)
                        ? span.then(readings.values().getOrDefault(key, 0), uptime)
                        : span);
        readings.values().forEach((key, value) -> {
            if (load(key, value) != null) {
                spans.computeIfAbsent(key, unused -> wasZeroAt(key)
                        .map(then -> Span.of(0, then).then(value, uptime))
                        .orElseGet(() -> Span.of(value, uptime)));
            }
        });
        listings.put(new Readings(readings.complete(), Map.of(), Set.of(), readings.completeRegistries()), uptime);
    }

    /** An owner that an earlier list lacked had nothing there. A process that it lacked had not started. */
    private Optional<Double> wasZeroAt(SeriesKey key) {
        return listings.entrySet().stream()
                .filter(earlier -> !key.subject().isEmpty() && earlier.getKey().covers(key))
                .map(Map.Entry::getValue)
                .max(Double::compare);
    }

    /** A histogram by interface may be all that was saved, and its rows are then held to the load of one owner. */
    private static @Nullable Load load(SeriesKey key, int first) {
        Load own = Counters.load(key, first);
        List<Metric> parts = Counters.parts(key);
        return own != null || parts.isEmpty()
                ? own
                : Counters.load(new SeriesKey(parts.get(0), key.process(), ""), first);
    }

    /** {@code reported} are the counters that a finding or an undecided rise already speaks of. */
    Result result(String device, Set<SeriesKey> reported, Rules rules, Counts last, Instant at) {
        List<Rise> rises = spans.entrySet().stream()
                .map(span -> span.getValue().rise(span.getKey()))
                .filter(rise -> rise.objects() >= bar(rise, last))
                .toList();
        Map<Leak, Suspect> suspects = Suspect.among(new SpanRises(rises, last.apps()), at);
        Exemptions exemptions = new Exemptions(rules, last.apps(), List.copyOf(suspects.values()));
        List<Finding> ignored = new ArrayList<>();
        List<Finding> known = new ArrayList<>();
        suspects.forEach((leak, suspect) -> {
            Excuse excuse = exemptions.of(suspect.id());
            if (reported.contains(leak.rise().series())) {
                exemptions.besides(List.of(suspect));
            } else if (excuse.ignored() || excuse.known() != null) {
                String summary =
                        Climbs.describe(undecided(leak.rise(), leak.rise().objects(), last)) + ".";
                (excuse.ignored() ? ignored : known).add(excuse.told(leak.finding("", device, summary, at)));
            }
        });
        List<Undecided> open = new ArrayList<>();
        for (Rise rise : rises) {
            double rest = rise.objects() - exemptions.explained(rise.series(), requireNonNull(rise.rate()));
            if (!reported.contains(rise.series()) && rest >= bar(rise, last)) {
                open.add(undecided(rise, rest, last));
            }
        }
        return new Result(open, ignored, known);
    }

    private static Undecided undecided(Rise rise, double objects, Counts last) {
        return new Undecided(rise.series(), (int) objects, 0, 0, rise.before(), limit(rise, last));
    }

    private static @Nullable Integer limit(Rise rise, Counts last) {
        return new Tables(last).nearestLimit(rise.series());
    }

    /** The least rise that blocks a pass. */
    private double bar(Rise rise, Counts last) {
        Span span = requireNonNull(spans.get(rise.series()));
        int ordinary = requireNonNull(load(rise.series(), span.first())).ordinary();
        if (span.readings() < Verdict.MIN_SAMPLES || rise.objects() < ordinary) {
            return ordinary;
        }
        Integer limit = limit(rise, last);
        return limit == null || span.fall() >= ordinary
                ? Double.POSITIVE_INFINITY
                : Math.max(ordinary, MOST_HEADROOM * (limit - span.first()));
    }
}
