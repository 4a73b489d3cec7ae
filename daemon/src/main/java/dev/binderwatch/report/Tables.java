package dev.binderwatch.report;

import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables on a device's card. One that would be empty is left out. */
final class Tables {
    private static final int LARGEST = 8;
    private static final Map<Metric, String> JNI_COLUMNS = Map.of(
            Metric.GLOBAL_REFS,
            "Global",
            Metric.WEAK_GLOBAL_REFS,
            "Weak global",
            Metric.TRACED_PROXIES,
            "Binder proxies");

    private Tables() {}

    /** {@code device} is null for one that never answered. */
    static List<Page.Table> of(@Nullable DeviceHistory device, Verdict.Device judged, List<String> moreNotes) {
        return Stream.concat(
                        Stream.of(notes(judged, moreNotes), coverage(judged), undecided(judged)),
                        Stream.ofNullable(device).flatMap(stored -> Stream.of(jniTables(stored), registries(stored))))
                .filter(table -> !table.rows().isEmpty())
                .toList();
    }

    private static Page.Table notes(Verdict.Device judged, List<String> more) {
        return new Page.Table(
                "Notes",
                List.of(),
                Stream.of(more, judged.notes(), Grounds.ignored(judged))
                        .flatMap(List::stream)
                        .distinct()
                        .map(Tables::row)
                        .toList());
    }

    private static Page.Table coverage(Verdict.Device judged) {
        return new Page.Table(
                "What was watched",
                List.of(),
                judged.coverage().stream()
                        .map(cover -> new Page.Row(Names.of(cover.state()), cells(cover.title(), grounds(cover))))
                        .toList());
    }

    private static String grounds(Cover cover) {
        return switch (cover.state()) {
            case COVERED -> Units.percent(cover.share()) + " of the run, by " + String.join(", ", cover.sources());
            case UNSEEN -> cover.describe();
            case NOT_COVERED -> String.valueOf(cover.why());
        };
    }

    private static Page.Table undecided(Verdict.Device judged) {
        return new Page.Table(
                "Rises that it is too early to call",
                List.of(),
                judged.undecided().stream()
                        .limit(LARGEST)
                        .map(rise -> row(Climbs.describe(rise), Grounds.needs(rise)))
                        .toList());
    }

    private static Page.Table jniTables(DeviceHistory device) {
        Map<Metric, Map<SeriesKey, Integer>> measured = new EnumMap<>(Metric.class);
        JNI_COLUMNS.keySet().forEach(metric -> measured.put(metric, device.current(metric)));
        measured.values().removeIf(Map::isEmpty);
        List<Page.Row> rows = largestFirst(measured.values().stream().flatMap(counts -> counts.entrySet().stream()))
                .map(count -> count.getKey().process())
                .distinct()
                .limit(LARGEST)
                .map(process -> {
                    List<String> cells = new ArrayList<>(cells(process));
                    measured.forEach((metric, counts) -> cells.add(figure(counts.get(SeriesKey.of(metric, process)))));
                    return new Page.Row(null, cells);
                })
                .toList();
        List<String> columns = new ArrayList<>(List.of("Process"));
        measured.keySet().forEach(metric -> columns.add(JNI_COLUMNS.get(metric)));
        return new Page.Table("Fullest JNI tables, measured", columns, rows);
    }

    private static Page.Table registries(DeviceHistory device) {
        List<Page.Row> rows = largestFirst(device.current(Metric.REGISTRY_ENTRIES).entrySet().stream())
                .limit(LARGEST)
                .map(count -> row(
                        count.getKey().process().isEmpty()
                                ? "owner not known"
                                : count.getKey().process(),
                        count.getKey().subject(),
                        figure(count.getValue())))
                .toList();
        return new Page.Table("Who fills system_server's registries", List.of("App", "Registry", "Count"), rows);
    }

    private static Stream<Map.Entry<SeriesKey, Integer>> largestFirst(Stream<Map.Entry<SeriesKey, Integer>> counts) {
        return counts.sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()));
    }

    /** A table that does not change gives no sample, and that is not a count of zero. */
    private static String figure(@Nullable Integer count) {
        return count == null ? "not known" : Units.number(count);
    }

    private static Page.Row row(String... cells) {
        return new Page.Row(null, cells(cells));
    }

    private static List<String> cells(String... texts) {
        return Stream.of(texts).map(Printable::line).toList();
    }
}
