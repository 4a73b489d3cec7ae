package dev.binderwatch.store;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ServiceList;
import dev.binderwatch.snapshot.ServiceRecords;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.text.Names;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads what is stored of one device. Times are seconds on the device's timeline. */
public final class DeviceHistory {
    private static final String SERIES = "FROM series WHERE device = ? AND metric = ? AND process = ? AND subject = ?";

    private final Database database;
    private final long id;
    private final DeviceStatus status;
    private final List<Headroom> headrooms;
    private final double first;
    private final double last;
    private final boolean inLatestRun;

    /** A value from a time on. It is null while the series is gone. */
    public record Point(double seconds, @Nullable Integer value) {}

    /** A registered service, and how often it has come or gone since the first listing. */
    public record Service(String name, String descriptor, boolean present, int changes, double changedSeconds) {}

    /** Global references by class, and the kind of dump that told them. */
    public record Classes(String source, Map<String, Integer> counts) {}

    DeviceHistory(
            Database database,
            long id,
            DeviceStatus status,
            List<Headroom> headrooms,
            double first,
            double last,
            boolean inLatestRun) {
        this.database = database;
        this.id = id;
        this.status = status;
        this.headrooms = headrooms;
        this.first = first;
        this.last = last;
        this.inLatestRun = inLatestRun;
    }

    static SeriesKey key(ResultSet row) throws SQLException {
        return new SeriesKey(
                Metric.valueOf(row.getString(1).toUpperCase(Locale.ROOT)), row.getString(2), row.getString(3));
    }

    public String serial() {
        return status.serial();
    }

    public DeviceStatus status() {
        return status;
    }

    public List<Headroom> headrooms() {
        return headrooms;
    }

    public double firstSeconds() {
        return first;
    }

    public double lastSeconds() {
        return last;
    }

    /** When its latest run first read it. Before release 0.3.0 that was not stored, and the run's length has to tell. */
    public double runStartSeconds() {
        return database.read(sql -> {
            long run = sql.number("SELECT run FROM devices WHERE id = ?", id);
            long millis = sql.number(
                    "SELECT coalesce(min(device_ms), -1) FROM parts WHERE device = ? AND kind = ?",
                    id,
                    Stored.startOf(run));
            if (millis >= 0) {
                return millis / 1000.0;
            }
            return sql.first(
                            "SELECT json FROM runs WHERE id = ? AND id > (SELECT min(id) FROM runs)",
                            row -> Stored.parse(row.getString(1), RunInfo.class),
                            run)
                    .map(info -> Math.max(
                            first, last - info.secondsUntil(requireNonNullElse(status.lastSample(), info.started()))))
                    .orElse(first);
        });
    }

    public boolean inLatestRun() {
        return inLatestRun;
    }

    /** The present value of each series of a metric. */
    public Map<SeriesKey, Integer> current(Metric metric) {
        return valuesAt(metric, last);
    }

    /** The value that each series of a metric had then. Those that did not exist are left out. */
    public Map<SeriesKey, Integer> valuesAt(Metric metric, double seconds) {
        Map<SeriesKey, Integer> values = new TreeMap<>();
        database.read(sql -> sql.list(
                        """
                SELECT * FROM (
                    SELECT metric, process, subject,
                           CASE WHEN changed_ms <= ?3 THEN value
                                ELSE (SELECT value FROM points WHERE series = id AND device_ms <= ?3 ORDER BY device_ms DESC LIMIT 1)
                           END AS found
                    FROM series WHERE device = ?1 AND metric = ?2 AND gone_ms > ?3 AND born_ms <= ?3)
                WHERE found IS NOT NULL""", row -> Map.entry(key(row), row.getInt(4)), id, Names.of(metric), Stored.millis(seconds)))
                .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
        return values;
    }

    /** When the metric was first read, or null if it never was. */
    public @Nullable Double firstRead(Metric metric) {
        long millis = database.read(sql -> sql.number(
                "SELECT coalesce(min((SELECT min(device_ms) FROM points WHERE series = id)), -1) FROM (SELECT id FROM series WHERE device = ? AND metric = ? ORDER BY id LIMIT 50)",
                id,
                Names.of(metric)));
        return millis < 0 ? null : Double.valueOf(millis / 1000.0);
    }

    /**
     * The series of a metric whose process or subject holds the text, gone ones included: the latest, since a week of
     * short-lived processes leaves tens of thousands.
     */
    public List<SeriesKey> keys(Metric metric, String text) {
        return database.read(sql -> sql.list("""
                SELECT metric, process, subject FROM series
                WHERE device = ?1 AND metric = ?2 AND (instr(process, ?3) OR instr(subject, ?3))
                ORDER BY value IS NULL, process != ?3, changed_ms DESC LIMIT 400""", DeviceHistory::key, id, Names.of(metric), text));
    }

    /** Every series that had a value at some time from then on. */
    List<SeriesKey> keysSince(double seconds) {
        return database.read(sql -> sql.list(
                "SELECT metric, process, subject FROM series WHERE device = ? AND gone_ms > ?",
                DeviceHistory::key,
                id,
                Stored.millis(seconds)));
    }

    /** The changes of a series from a time on, starting with the value it had then. */
    public List<Point> points(SeriesKey key, double from) {
        return database.read(sql -> sql.list(
                """
                SELECT max(device_ms, ?2), value FROM points
                WHERE series = ?1 AND device_ms >= coalesce((SELECT max(device_ms) FROM points WHERE series = ?1 AND device_ms <= ?2), 0)
                ORDER BY device_ms""",
                row -> new Point(row.getLong(1) / 1000.0, Sql.nullableInt(row, 2)),
                seriesId(sql, key),
                Stored.millis(from)));
    }

    /** The lowest value of a series in a stretch of time; null if it did not exist then. */
    public @Nullable Integer lowest(SeriesKey key, double from, double to) {
        long lowest = database.read(sql -> sql.number("""
                SELECT coalesce(min(value), -1) FROM points
                WHERE series = ?1 AND device_ms <= ?3
                  AND device_ms >= coalesce((SELECT max(device_ms) FROM points WHERE series = ?1 AND device_ms <= ?2), 0)""", seriesId(sql, key), Stored.millis(from), Stored.millis(to)));
        return lowest < 0 ? null : Integer.valueOf((int) lowest);
    }

    private long seriesId(Sql sql, SeriesKey key) throws SQLException {
        return sql.number("SELECT id " + SERIES, id, Names.of(key.metric()), key.process(), key.subject());
    }

    /** The lists as they were last stored at or before a time; before the first, as they were first stored. */
    public Snapshot snapshotAt(double seconds) {
        return Snapshot.builder()
                .services(servicesAt(seconds))
                .serviceList(part(Stored.SERVICE_LIST, seconds, ServiceList.class))
                .processes(part(Stored.PROCESSES, seconds, ProcessTable.class))
                .build();
    }

    public @Nullable ServiceRecords servicesAt(double seconds) {
        return part(Stored.SERVICES, seconds, ServiceRecords.class);
    }

    public @Nullable ProcessTable processes() {
        return part(Stored.PROCESSES, last, ProcessTable.class);
    }

    public @Nullable Classes classes(String process) {
        return part(Stored.classesOf(process), last, Classes.class);
    }

    private <T> @Nullable T part(String kind, double seconds, Class<T> type) {
        return database.read(sql -> sql.first(
                        """
                SELECT content FROM parts WHERE device = ?1 AND kind = ?2 AND device_ms = coalesce(
                    (SELECT max(device_ms) FROM parts WHERE device = ?1 AND kind = ?2 AND device_ms <= ?3),
                    (SELECT min(device_ms) FROM parts WHERE device = ?1 AND kind = ?2))""",
                        row -> Stored.parse(Stored.inflate(row.getBytes(1)), type),
                        id,
                        kind,
                        Stored.millis(seconds)))
                .orElse(null);
    }

    public List<Service> services() {
        return database.read(sql -> sql.list(
                "SELECT name, descriptor, present, changes, changed_ms FROM services WHERE device = ? ORDER BY name",
                row -> new Service(
                        row.getString(1), row.getString(2), row.getBoolean(3), row.getInt(4), row.getLong(5) / 1000.0),
                id));
    }

    public List<Event> events() {
        return database.read(sql -> sql.list(
                "SELECT json FROM events WHERE device = ? ORDER BY id",
                row -> Stored.parse(row.getString(1), Event.class),
                id));
    }

    /** What was read for a mark; null if thinning has taken it, or the mark is from release 0.1.0. */
    public @Nullable RoundReading readingOf(Event mark) {
        return database.read(sql -> sql.first(
                        "SELECT content FROM parts WHERE device = ? AND kind = ? AND device_ms = ?",
                        row -> Stored.parse(Stored.inflate(row.getBytes(1)), RoundReading.class),
                        id,
                        Stored.MARK,
                        Stored.millis(mark.deviceSeconds())))
                .orElse(null);
    }

    public List<Event> marks() {
        return database.read(sql -> sql.list(
                "SELECT json FROM events WHERE device = ? AND type = 'mark' ORDER BY id",
                row -> Stored.parse(row.getString(1), Event.class),
                id));
    }
}
