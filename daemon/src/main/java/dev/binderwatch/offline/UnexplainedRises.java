package dev.binderwatch.offline;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.Load;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Verdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Compares the first and the last reading of each counter in saved files. The growth test needs several readings and a
 * steady rise, so without this a before and an after would pass whatever had piled up between them.
 */
final class UnexplainedRises {
    /** With enough readings for the growth test, a rise that it took for load must still leave most of the headroom. */
    private static final double MOST_HEADROOM = 1.0 / 3;

    private final Map<SeriesKey, Span> spans = new TreeMap<>();
    /** What the earlier snapshots listed in full, without the values. */
    private final Set<Readings> listings = new HashSet<>();

    /** @param fall the most that it ever gave back */
    private record Span(int first, int last, int highest, int fall, int readings) {
        static Span of(int value) {
            return new Span(value, value, value, 0, 1);
        }

        Span then(int value) {
            return new Span(first, value, Math.max(highest, value), Math.max(fall, highest - value), readings + 1);
        }
    }

    /** The rises that block a pass, and those that ignore rules hide. */
    record Result(List<Undecided> undecided, List<Finding> ignored) {}

    void add(Readings readings) {
        spans.replaceAll(
                (key, span) -> readings.covers(key) || readings.values().containsKey(key)
                        ? span.then(readings.values().getOrDefault(key, 0))
                        : span);
        readings.values().forEach((key, value) -> {
            if (load(key) != null) {
                spans.computeIfAbsent(key, unused -> wasZero(key) ? Span.of(0).then(value) : Span.of(value));
            }
        });
        listings.add(new Readings(readings.complete(), Map.of(), Set.of(), readings.completeRegistries()));
    }

    /** An owner that an earlier list lacked had nothing there. A process that it lacked had not started. */
    private boolean wasZero(SeriesKey key) {
        return !key.subject().isEmpty() && listings.stream().anyMatch(earlier -> earlier.covers(key));
    }

    /** A histogram by interface may be all that was saved, and its rows are then held to the load of one owner. */
    private static @Nullable Load load(SeriesKey key) {
        Leak leak = Counters.leak(key);
        if (leak != null && leak.load() == null && !leak.parts().isEmpty()) {
            leak = Counters.of(leak.parts().get(0)).leak();
        }
        return leak == null ? null : leak.load();
    }

    /** {@code reported} are the counters that a finding or an undecided rise already speaks of. */
    Result result(String device, Set<SeriesKey> reported, Rules rules, Limits limits, Instant at) {
        List<Undecided> open = new ArrayList<>();
        List<Finding> ignored = new ArrayList<>();
        Map<SeriesKey, Integer> explained = new HashMap<>();
        spans.forEach((key, span) -> {
            Undecided rise = new Undecided(key, span.last() - span.first(), 0, 0, span.first(), limit(key, limits));
            if (rise.rise() >= bar(rise)) {
                Finding finding = asFinding(device, rise, at);
                if (reported.contains(key)) {
                    explained.put(key, rise.rise());
                } else if (rules.ignores(finding)) {
                    explained.put(key, rise.rise());
                    ignored.add(finding);
                } else {
                    open.add(rise);
                }
            }
        });
        open.removeIf(rise -> Counters.owner(rise.series()) == null && rise.rise() - byOwners(explained) < bar(rise));
        return new Result(open, ignored);
    }

    /** Several counters count the same objects, so only those of one counter are added up. */
    private static int byOwners(Map<SeriesKey, Integer> explained) {
        return explained.entrySet().stream()
                .filter(rise -> Counters.owner(rise.getKey()) != null)
                .collect(Collectors.toMap(rise -> rise.getKey().metric(), Map.Entry::getValue, Integer::sum))
                .values()
                .stream()
                .reduce(0, Math::max);
    }

    /** The least rise that blocks a pass. */
    private double bar(Undecided rise) {
        Span span = requireNonNull(spans.get(rise.series()));
        int ordinary = requireNonNull(load(rise.series())).ordinary();
        if (span.readings() < Verdict.MIN_SAMPLES) {
            return ordinary;
        }
        Integer limit = rise.limit();
        return limit == null || span.fall() >= ordinary
                ? Double.POSITIVE_INFINITY
                : Math.max(ordinary, MOST_HEADROOM * (limit - span.first()));
    }

    /** Android kills an app for its proxies in system_server long before their table is full. */
    private static @Nullable Integer limit(SeriesKey key, Limits limits) {
        boolean ofAnApp =
                key.metric() == Metric.UID_PROXIES && !key.subject().equals(Integer.toString(Limits.SYSTEM_UID));
        return ofAnApp ? limits.of(Resource.UID_PROXIES) : limits.of(key, other -> null);
    }

    private static Finding asFinding(String device, Undecided rise, Instant at) {
        SeriesKey key = rise.series();
        return new Finding(
                "",
                device,
                Finding.State.OPEN,
                requireNonNull(Counters.leak(key)).kind(),
                Severity.INFO,
                Counters.holder(key),
                Counters.owner(key),
                key.subject(),
                null,
                null,
                rise.limit(),
                null,
                null,
                Climbs.describe(rise) + ".",
                "",
                List.of(),
                null,
                List.of(key),
                0,
                at,
                at,
                at,
                null);
    }
}
