package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.CounterLinks;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Rises;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ServiceRecord;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the test by rounds says of a device. Rounds give exact paces, so a part is blamed for rising at the whole's pace. */
final class RisesByRounds implements Rises {
    /** A fitted rate is trusted to within this many standard errors. */
    private static final double ERRORS = 3;

    final RoundTable table;
    final SeriesJudge judge;
    private final Apps apps;
    private final Map<SeriesKey, JudgedSeries> judged = new LinkedHashMap<>();
    private final List<Rise> leaks;

    RisesByRounds(RoundTable table, Apps apps) {
        this.table = table;
        this.apps = apps;
        judge = SeriesJudge.of(table);
        JudgedSeries.in(table, judge).forEach(each -> judged.put(each.key(), each));
        leaks = judged.values().stream()
                .filter(JudgedSeries::leaks)
                .sorted(Comparator.comparing(JudgedSeries::metric).thenComparingDouble(each -> -each.perRound()))
                .map(each -> rise(each, true))
                .toList();
    }

    /** Every series that leaks, is undecided, or leans towards a leak. */
    Collection<JudgedSeries> judged() {
        return judged.values();
    }

    JudgedSeries judged(SeriesKey series) {
        return requireNonNull(judged.get(series));
    }

    /** In objects a round; 0 for a series that does not rise. */
    double perRound(SeriesKey series) {
        return judged.containsKey(series) ? judged(series).perRound() : 0;
    }

    Rise rise(JudgedSeries series, boolean certain) {
        double perRound = Wording.rounded(series.perRound());
        Double perHour = table.roundSeconds()
                .map(seconds -> perRound * Parameters.HOUR / seconds)
                .orElse(null);
        int now = series.series().last().value();
        return new Rise(
                series.key(),
                certain,
                true,
                now - (int) Math.round(series.perRound() * table.rounds()),
                now,
                new Rate(series.perRound(), ERRORS * series.growth().error(), perHour, perRound),
                0.0);
    }

    private Stream<JudgedSeries> among(List<SeriesKey> series) {
        return series.stream().flatMap(key -> Stream.ofNullable(judged.get(key)));
    }

    @Override
    public List<Rise> all() {
        return leaks;
    }

    @Override
    public Apps apps() {
        return apps;
    }

    @Override
    public List<SeriesKey> series(Metric metric, String holder) {
        return judged.keySet().stream()
                .filter(key -> key.metric() == metric && Counters.holder(key).equals(holder))
                .toList();
    }

    @Override
    public List<String> processes() {
        return table.keys().stream().map(SeriesKey::process).distinct().toList();
    }

    @Override
    public boolean wasRead(Metric metric) {
        return table.keys().stream().anyMatch(key -> key.metric() == metric);
    }

    /** One series is often quieter than another, and shows a leak that the other only leans to. */
    @Override
    public List<Rise> contributors(Rise whole, List<SeriesKey> parts) {
        List<Rise> leaking =
                leaks.stream().filter(part -> parts.contains(part.series())).toList();
        return leaking.isEmpty() ? partner(whole, among(parts)).stream().toList() : leaking;
    }

    @Override
    public List<Rise> along(Rise leader, List<SeriesKey> others) {
        return contributors(leader, others).stream()
                .filter(other -> judged(other.series()).keepsPaceWith(judged(leader.series())))
                .toList();
    }

    /** An interface says nothing of whose it is while another app leaks at the same pace. */
    @Override
    public Optional<Rise> counterpart(Rise rise, List<SeriesKey> candidates) {
        String owner = Counters.owner(rise.series());
        return partner(rise, among(candidates))
                .filter(found -> found.metric() != Metric.INTERFACE_PROXIES
                        || leaks.stream().noneMatch(other -> isRival(other, rise, owner)));
    }

    private boolean isRival(Rise other, Rise rise, @Nullable String owner) {
        String otherOwner = Counters.owner(other.series());
        return other.metric() == rise.metric()
                && other.holder().equals(rise.holder())
                && !Objects.equals(owner, otherOwner)
                && judged(other.series()).keepsPaceWith(judged(rise.series()));
    }

    /** Calls since boot always rise, and are a leak only if system_server's own Binders do so at their pace. */
    @Override
    public Optional<Rise> caller(Rise ownBinders, List<SeriesKey> calls) {
        return partner(ownBinders, among(series(Metric.REGISTRY_ENTRIES, SYSTEM_SERVER)))
                .filter(row -> calls.contains(row.series())
                        && judged(row.series()).leaks()
                        && ownBinders.metric() != Metric.GLOBAL_REFS);
    }

    @Override
    public Optional<Rise> sender(Rise proxies, List<SeriesKey> ownBinders) {
        List<JudgedSeries> sent =
                proxies.holder().equals(SYSTEM_SERVER) ? List.of() : JudgedSeries.sentToApps(table, judge);
        return partner(proxies, sent.stream().filter(each -> ownBinders.contains(each.key())))
                .or(() -> partner(proxies, among(ownBinders)));
    }

    private Optional<Rise> partner(Rise leader, Stream<JudgedSeries> candidates) {
        return judged(leader.series()).partnerAmong(candidates).map(found -> rise(found, leader.certain()));
    }

    @Override
    public boolean outlivesOwner(Rise proxies) {
        JudgedSeries series = judged(proxies.series());
        if (proxies.metric() == Metric.EDGE_REFS) {
            long dead = table.views(RoundTable.deadPart(series.key())).get(0).gain();
            return 2 * dead > series.perRound() * series.series().rounds();
        }
        return proxies.metric() == Metric.UID_PROXIES
                && series.outlivesOwner()
                && 2 * livesOf(series.key().subject()) > table.rounds();
    }

    private long livesOf(String uid) {
        return table.readings().stream()
                .filter(reading -> !reading.processes().isEmpty())
                .map(reading -> reading.processes().values().stream()
                        .filter(process -> uid.equals(String.valueOf(process.uid())))
                        .mapToInt(ProcessInfo::pid)
                        .min())
                .distinct()
                .count();
    }

    /** One leaked Activity may keep several Binders, so any leak of Activities counts that is not far slower. */
    @Override
    public boolean keepsActivities(Rise rise, String process) {
        return of(SeriesKey.of(Metric.ACTIVITIES, process))
                .filter(activities -> CounterLinks.isFastEnough(activities.objects(), rise.objects()))
                .isPresent();
    }

    @Override
    public String hostOf(String component) {
        return table.readings().stream()
                .flatMap(reading -> Stream.ofNullable(reading.destroying()).flatMap(List::stream))
                .filter(record -> record.service().equals(component))
                .map(ServiceRecord::host)
                .findFirst()
                .orElseGet(() -> Rises.super.hostOf(component));
    }
}
