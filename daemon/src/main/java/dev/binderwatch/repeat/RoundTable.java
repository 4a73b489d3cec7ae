package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every series of a device by round. Round 0 is the reading that the first counted round starts from. */
final class RoundTable {
    private static final int UNREAD = -1;

    /** {@code binder-proxies} lists no more interfaces than this, of which one may be that of cleared proxies. */
    private static final int FULL_HISTOGRAM = 49;

    private final List<RoundReading> readings;
    private final int warmup;
    private final GarbageCollections collections;
    private final Map<SeriesKey, int[]> values = new TreeMap<>();

    /** {@code warmup} rounds are left out after each restart, as they were at the start. */
    RoundTable(List<RoundReading> readings, int warmup) {
        this.readings = readings;
        this.warmup = warmup;
        collections = new GarbageCollections(readings);
        for (int round = 0; round < readings.size(); round++) {
            for (RoundReading.Count count : readings.get(round).counts()) {
                if (Counters.of(count.key()).inRounds() != Counter.InRounds.LEFT_OUT) {
                    row(count.key())[round] = count.value();
                }
            }
        }
        List.copyOf(values.keySet()).stream()
                .filter(key ->
                        key.metric() == Metric.DEAD_EDGE_REFS && !key.subject().isEmpty())
                .forEach(key -> row(new SeriesKey(Metric.EDGE_REFS, key.process(), key.subject())));
        IntStream.range(0, readings.size()).forEach(this::fillZeros);
        // An owner's death moves refs from one series to the other, and frees nothing. The edge counts both.
        values.forEach((key, edge) -> {
            int[] dead = key.metric() == Metric.EDGE_REFS ? values.get(deadPart(key)) : null;
            for (int round = 0; dead != null && round < edge.length; round++) {
                edge[round] = dead[round] == UNREAD ? edge[round] : Math.max(0, edge[round]) + dead[round];
            }
        });
    }

    /** The same readings with a steady growth taken out of some series, in objects a round. Their last values stay. */
    RoundTable without(Map<SeriesKey, Double> growth) {
        RoundTable rest = new RoundTable(readings, warmup);
        growth.forEach((key, perRound) -> {
            int[] row = rest.row(key);
            Arrays.setAll(
                    row,
                    round -> row[round] == UNREAD
                            ? UNREAD
                            : row[round] + (int) Math.round(perRound * (rounds() - round)));
        });
        return rest;
    }

    /** The mean length of a round; empty if the device's clock does not tell. */
    Optional<Double> roundSeconds() {
        return Optional.of((last().deviceSeconds() - readings.get(0).deviceSeconds()) / rounds())
                .filter(seconds -> seconds > 0);
    }

    private int[] row(SeriesKey key) {
        return values.computeIfAbsent(key, unused -> {
            int[] row = new int[readings.size()];
            Arrays.fill(row, UNREAD);
            return row;
        });
    }

    /** A series that a whole listing lacks is zero, as long as the process that would hold it runs. */
    private void fillZeros(int round) {
        RoundReading reading = readings.get(round);
        long interfaces = reading.counts().stream()
                .filter(count -> count.key().metric() == Metric.INTERFACE_PROXIES)
                .count();
        boolean cutHistogram = interfaces >= FULL_HISTOGRAM;
        values.forEach((key, row) -> {
            boolean listed = key.metric() == Metric.REGISTRY_ENTRIES
                    ? reading.registries().contains(key.subject())
                    : reading.complete().contains(key.metric())
                            && !(key.metric() == Metric.INTERFACE_PROXIES && cutHistogram);
            boolean held = isInSystemServer(key) || reading.pidOf(key.process()) != null;
            if (row[round] == UNREAD && listed && held) {
                row[round] = 0;
            }
        });
    }

    private static boolean isInSystemServer(SeriesKey key) {
        Counter.Names names = Counters.of(key).names();
        return names == Counter.Names.OWNER_IN_SYSTEM_SERVER || names == Counter.Names.SUBJECT_IN_SYSTEM_SERVER;
    }

    static SeriesKey deadPart(SeriesKey edge) {
        return new SeriesKey(Metric.DEAD_EDGE_REFS, edge.process(), edge.subject());
    }

    Set<SeriesKey> keys() {
        return values.keySet();
    }

    List<RoundReading> readings() {
        return readings;
    }

    int rounds() {
        return readings.size() - 1;
    }

    RoundReading last() {
        return readings.get(rounds());
    }

    @Nullable
    Integer uidOf(String process) {
        return readings.stream()
                .flatMap(reading -> Stream.ofNullable(reading.processes().get(process)))
                .flatMap(found -> Stream.ofNullable(found.uid()))
                .findFirst()
                .orElse(null);
    }

    /** The value in each round; null where it was not read. */
    List<@Nullable Integer> values(SeriesKey key) {
        List<@Nullable Integer> read = new ArrayList<>();
        for (int round = 0; round < readings.size(); round++) {
            read.add(isRead(key, round) ? Integer.valueOf(row(key)[round]) : null);
        }
        return read;
    }

    boolean isRead(SeriesKey key, int round) {
        int[] row = values.get(key);
        return row != null && row[round] != UNREAD;
    }

    /** Whether a series reaches over at least half of the rounds. */
    boolean coversMost(RoundSeries series) {
        return !series.points().isEmpty()
                && 2 * (series.last().round() - series.points().get(0).round()) >= rounds();
    }

    /** Whether a series can only add to what others show: it counts calls, or is also read in parts, where load hides less. */
    boolean isSecondary(SeriesKey key) {
        LeakType leak = Counters.leak(key);
        return leak == null
                || leak.parts().stream()
                        // Only system_server counts proxies by uid.
                        .filter(part -> part != Metric.UID_PROXIES
                                || Counters.holder(key).equals(SYSTEM_SERVER))
                        .anyMatch(last().complete()::contains);
    }

    /**
     * The ways to read a series. The first runs on through its owner's restarts, and shows what outlives the owner. If
     * the owner restarted, a second starts afresh each time, and shows what piles up within one life.
     */
    List<RoundSeries> views(SeriesKey key) {
        RoundSeries through = series(key, List.of(Counters.holder(key)));
        String owner = Counters.owner(key);
        return owner == null || restarts(owner) == 0
                ? List.of(through)
                : List.of(apartFromStarts(through, owner), series(key, List.of(Counters.holder(key), owner)));
    }

    /** A process's own Binders less those of its uid that system_server holds: the ones that other apps keep. */
    RoundSeries sentToApps(String process) {
        String uid = String.valueOf(uidOf(process));
        List<int[]> rows = values.entrySet().stream()
                .filter(row -> row.getKey().metric() == Metric.UID_PROXIES
                        && row.getKey().subject().equals(uid))
                .map(Map.Entry::getValue)
                .toList();
        IntUnaryOperator inSystem =
                round -> rows.stream().mapToInt(row -> row[round]).max().orElse(UNREAD);
        RoundSeries own = views(SeriesKey.of(Metric.LOCAL_BINDERS, process)).get(0);
        return own.keeping(index -> inSystem.applyAsInt(own.points().get(index).round()) != UNREAD)
                .plus(round -> -inSystem.applyAsInt(round));
    }

    /** An app that starts or ends takes all its objects along. If that is most of what happens, it has to stay in. */
    private RoundSeries apartFromStarts(RoundSeries series, String owner) {
        IntPredicate runs =
                index -> readings.get(series.points().get(index).round()).pidOf(owner) != null;
        RoundSeries broken = series.brokenAt(index -> runs.test(index) != runs.test(index - 1));
        return 2 * broken.rounds() > series.rounds() ? broken : series;
    }

    private RoundSeries series(SeriesKey key, List<String> processes) {
        List<RoundSeries.Point> points = new ArrayList<>();
        int warmFrom = 0;
        for (int round = 0; round < readings.size(); round++) {
            for (String process : processes) {
                warmFrom = restarted(process, round) ? round + warmup : warmFrom;
            }
            if (isRead(key, round)) {
                boolean follows =
                        !points.isEmpty() && points.get(points.size() - 1).round() >= warmFrom;
                points.add(new RoundSeries.Point(round, row(key)[round], follows, collections.cleared(key, round)));
            }
        }
        return new RoundSeries(points);
    }

    /** The rounds in which the process started, ended or changed its pid. */
    long restarts(String process) {
        return IntStream.range(0, readings.size())
                .filter(round -> restarted(process, round))
                .count();
    }

    long reboots() {
        return IntStream.range(0, readings.size()).filter(this::rebooted).count();
    }

    private boolean restarted(String process, int round) {
        if (round == 0 || rebooted(round)) {
            return round > 0;
        }
        RoundReading now = readings.get(round);
        for (int before = round - 1; before >= 0 && !now.processes().isEmpty(); before--) {
            if (!readings.get(before).processes().isEmpty()) {
                return !Objects.equals(now.pidOf(process), readings.get(before).pidOf(process));
            }
        }
        return false;
    }

    private boolean rebooted(int round) {
        return round > 0
                && readings.get(round).reboots() != readings.get(round - 1).reboots();
    }
}
