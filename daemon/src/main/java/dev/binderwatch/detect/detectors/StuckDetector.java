package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ServiceRecord;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code stuck_destroying}: ServiceRecords whose stop never completes. */
public final class StuckDetector implements Detector {
    /** Android gives a background service 200 s. */
    private static final double STUCK_SECONDS = 300;

    private static final int MANY_STUCK = 10;

    /** Two more stuck records within this time, one after the other, are an accumulation. */
    private static final double ACCUMULATING_SECONDS = 24 * 3_600;

    private Map<String, MostStuck> piles = new HashMap<>();

    /** For dumps that print no age: when each record was first listed. */
    private Map<String, Double> firstListed = new HashMap<>();

    /** One component's most stuck records so far, and when that number last rose and rose before. */
    public record MostStuck(
            int most, @Nullable Double rose, @Nullable Double roseBefore) {
        MostStuck next(int count, double now) {
            return count > most ? new MostStuck(count, now, rose) : this;
        }

        boolean accumulating(double now) {
            return roseBefore != null && now - roseBefore < ACCUMULATING_SECONDS;
        }
    }

    /** As a checkpoint holds it. */
    public record Saved(Map<String, MostStuck> piles, Map<String, Double> firstListed) {}

    public Saved save() {
        return new Saved(new TreeMap<>(piles), new TreeMap<>(firstListed));
    }

    public static StuckDetector restore(Saved saved) {
        StuckDetector restored = new StuckDetector();
        restored.piles.putAll(saved.piles());
        restored.firstListed.putAll(saved.firstListed());
        return restored;
    }

    private record Stuck(ServiceRecord record, double seconds) {}

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        ServiceRecords services = poll.snapshot().services();
        if (services == null) {
            return;
        }
        Map<String, List<Stuck>> byComponent = stuck(services, poll.now());
        Map<String, Integer> byHost = new HashMap<>();
        byComponent.values().forEach(stuck -> byHost.merge(host(stuck), stuck.size(), Integer::sum));
        Map<String, MostStuck> current = new HashMap<>();
        byComponent.forEach((component, stuck) -> {
            MostStuck before = piles.get(component);
            MostStuck most =
                    before == null ? new MostStuck(stuck.size(), null, null) : before.next(stuck.size(), poll.now());
            current.put(component, most);
            boolean large = byHost.getOrDefault(host(stuck), 0) >= MANY_STUCK;
            claims.accept(claim(poll, stuck, most, large || most.accumulating(poll.now())));
        });
        piles = current;
    }

    private Map<String, List<Stuck>> stuck(ServiceRecords services, double now) {
        Map<String, List<Stuck>> byComponent = new TreeMap<>();
        Map<String, Double> listed = new HashMap<>();
        for (ServiceRecord record : services.in(ServiceRecord.State.DESTROYING)) {
            double seconds;
            if (record.destroyingMillis() != null) {
                seconds = record.destroyingMillis() / 1000.0;
            } else {
                String key = record.hash() + record.component();
                seconds = now - listed.computeIfAbsent(key, unused -> firstListed.getOrDefault(key, now));
            }
            if (seconds > STUCK_SECONDS) {
                byComponent
                        .computeIfAbsent(record.service(), unused -> new ArrayList<>())
                        .add(new Stuck(record, seconds));
            }
        }
        firstListed = listed;
        return byComponent;
    }

    private static String host(List<Stuck> stuck) {
        ServiceRecord sample = stuck.get(0).record();
        return ProcessInfo.inUser(ProcessInfo.withoutInstance(sample.host()), sample.user());
    }

    private static Claim claim(Observation poll, List<Stuck> stuck, MostStuck most, boolean serious) {
        ServiceRecord sample = stuck.get(0).record();
        double oldest = stuck.stream().mapToDouble(Stuck::seconds).max().orElseThrow();
        String what = "ServiceRecords of " + sample.service() + " (" + host(stuck)
                + ") are stuck in destroying, the oldest for " + Units.duration(oldest) + ", " + form(stuck);
        Claim claim = new Claim(
                Kind.STUCK_DESTROYING, serious ? Severity.WARNING : Severity.INFO, ProcessInfo.SYSTEM_SERVER, what);
        claim.culprit = host(stuck);
        claim.subject = sample.service();
        claim.value = stuck.size();
        claim.floor = stuck.size();
        SeriesKey key = new SeriesKey(Metric.DESTROYING_RECORDS, "", sample.service());
        claim.series.add(key);
        Track track = poll.tracks().get(key);
        if (serious) {
            Double watched = track == null || most.rose() == null
                    ? null
                    : track.ratePerHour(poll.now() - Math.min(oldest, 3 * ACCUMULATING_SECONDS));
            Double aged = rateFromAges(stuck);
            claim.ratePerHour = watched != null
                            && watched > 0
                            && (aged == null || requireNonNull(track).readingsSince(poll.now() - oldest) >= 5)
                    ? watched
                    : aged;
            claim.since = poll.now() - oldest;
        }
        return claim;
    }

    /** Each record tells when it got stuck, so one dump gives the rate, unless records have stopped getting stuck. */
    private static @Nullable Double rateFromAges(List<Stuck> stuck) {
        DoubleSummaryStatistics ages =
                stuck.stream().mapToDouble(Stuck::seconds).summaryStatistics();
        double span = ages.getMax() - ages.getMin();
        if (stuck.size() < 3 || span < 1 || ages.getMin() - STUCK_SECONDS > span / 2) {
            return null;
        }
        return (stuck.size() - 1) * 3_600 / span;
    }

    private static String form(List<Stuck> stuck) {
        long orphaned =
                stuck.stream().filter(each -> each.record().pid() == null).count();
        int nesting = stuck.stream()
                .mapToInt(each -> each.record().executeNesting())
                .max()
                .orElse(0);
        String unanswered = "with executeNesting=" + nesting + " (no completion came)";
        String detached = "with app=null (no process is attached)";
        if (orphaned == 0 || orphaned == stuck.size()) {
            return orphaned == 0 ? unanswered : detached;
        }
        return Units.number(stuck.size() - orphaned) + " " + unanswered + " and " + Units.number(orphaned) + " "
                + detached;
    }
}
