package dev.binderwatch.store;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ServiceList;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Names;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes one device's polls. It remembers what it wrote last, so it is thrown away when a transaction fails. */
final class DeviceWriter {
    /** Short-lived processes that no list named would otherwise each leave a series behind. */
    private static final int SMALLEST_UNNAMED = 24;

    private static final int MAX_EVENTS_OF_A_TYPE = 2_000;

    private final long device;
    private final Map<SeriesKey, Current> current = new HashMap<>();
    private final Map<String, Integer> partHashes = new HashMap<>();
    private String notes = "";

    private record Current(long id, int value) {}

    private DeviceWriter(long device) {
        this.device = device;
    }

    static DeviceWriter open(Sql sql, String serial) throws SQLException {
        sql.update(
                "INSERT OR IGNORE INTO devices (serial, run, last_ms, status, headrooms) VALUES (?, 0, 0, '', '[]')",
                serial);
        DeviceWriter writer = new DeviceWriter(sql.number("SELECT id FROM devices WHERE serial = ?", serial));
        sql.list(
                        "SELECT metric, process, subject, id, value FROM series WHERE device = ? AND value IS NOT NULL",
                        row -> Map.entry(DeviceHistory.key(row), new Current(row.getLong(4), row.getInt(5))),
                        writer.device)
                .forEach(entry -> writer.current.put(entry.getKey(), entry.getValue()));
        return writer;
    }

    /** A device that was never sampled goes altogether; one with history only leaves the run. */
    static boolean forget(Sql sql, String serial) throws SQLException {
        long unsampled = sql.number("SELECT id FROM devices WHERE serial = ? AND first_ms IS NULL", serial);
        for (String table : List.of("checkpoints", "journal", "notes", "events")) {
            sql.update("DELETE FROM " + table + " WHERE device = ?", unsampled);
        }
        sql.update("DELETE FROM devices WHERE id = ?", unsampled);
        return sql.update("UPDATE devices SET run = 0 WHERE serial = ?", serial) > 0;
    }

    void write(Sql sql, long run, Round poll) throws SQLException {
        long now = Stored.millis(poll.deviceSeconds());
        boolean timed = poll.snapshot().uptimeSeconds() != null;
        sql.update(
                "UPDATE devices SET run = ?, first_ms = coalesce(first_ms, ?), last_ms = ?, status = ?, headrooms = coalesce(?, headrooms) WHERE id = ?",
                run,
                timed ? Long.valueOf(now) : null,
                now,
                Stored.json(poll.status()),
                timed ? Stored.json(poll.headrooms()) : null,
                device);
        if (timed) {
            part(sql, Stored.startOf(run), now, run);
        }
        writeSeries(sql, now, poll.readings());
        writeParts(sql, now, poll);
    }

    void writeEvents(Sql sql, List<Event> events) throws SQLException {
        for (Event event : events) {
            String type = Names.of(event.type());
            sql.update(
                    "INSERT INTO events (device, type, device_ms, json) VALUES (?, ?, ?, ?)",
                    device,
                    type,
                    Stored.millis(event.deviceSeconds()),
                    Stored.json(event));
            if (event.type() != Event.Type.MARK) {
                sql.update(
                        "DELETE FROM events WHERE id IN (SELECT id FROM events WHERE device = ? AND type = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
                        device,
                        type,
                        MAX_EVENTS_OF_A_TYPE);
            }
        }
    }

    void writeCheckpoint(Sql sql, byte[] packed) throws SQLException {
        sql.update("INSERT OR REPLACE INTO checkpoints VALUES (?, ?)", device, packed);
        sql.update("DELETE FROM journal WHERE device = ?", device);
    }

    void writeJournal(Sql sql, Instant at, byte[] packed) throws SQLException {
        sql.update("INSERT INTO journal (device, at, snapshot) VALUES (?, ?, ?)", device, at.toString(), packed);
    }

    void writeNotes(Sql sql, String json) throws SQLException {
        if (!json.equals(notes)) {
            sql.update("INSERT OR REPLACE INTO notes VALUES (?, ?)", device, json);
            notes = json;
        }
    }

    private void writeSeries(Sql sql, long now, Readings readings) throws SQLException {
        for (Iterator<Map.Entry<SeriesKey, Current>> entries =
                        current.entrySet().iterator();
                entries.hasNext(); ) {
            Map.Entry<SeriesKey, Current> entry = entries.next();
            if (readings.lacks(entry.getKey())) {
                point(sql, entry.getValue().id(), now, null);
                sql.update(
                        "UPDATE series SET gone_ms = ? WHERE id = ?",
                        now,
                        entry.getValue().id());
                entries.remove();
            }
        }
        for (Map.Entry<SeriesKey, Integer> reading : readings.values().entrySet()) {
            SeriesKey key = reading.getKey();
            int value = reading.getValue();
            Current last = current.get(key);
            boolean fleeting = value < SMALLEST_UNNAMED
                    && (ProcessInfo.isUnnamed(key.process()) || ProcessInfo.isUnnamed(key.subject()));
            if (last == null ? !fleeting : last.value() != value) {
                long id = last != null ? last.id() : beginSeries(sql, key, now);
                point(sql, id, now, value);
                current.put(key, new Current(id, value));
            }
        }
    }

    private long beginSeries(Sql sql, SeriesKey key, long now) throws SQLException {
        return sql.number("""
                INSERT INTO series (device, metric, process, subject, changed_ms, born_ms) VALUES (?, ?, ?, ?, 0, ?)
                ON CONFLICT DO UPDATE SET gone_ms = excluded.gone_ms RETURNING id""", device, Names.of(key.metric()), key.process(), key.subject(), now);
    }

    private static void point(Sql sql, long series, long now, @Nullable Integer value) throws SQLException {
        sql.update("INSERT OR REPLACE INTO points VALUES (?, ?, ?)", series, now, value);
        sql.update("UPDATE series SET value = ?, changed_ms = ? WHERE id = ?", value, now, series);
    }

    private void writeParts(Sql sql, long now, Round poll) throws SQLException {
        Snapshot snapshot = poll.snapshot();
        if (poll.events().stream().anyMatch(event -> event.type() == Event.Type.MARK)) {
            part(sql, Stored.MARK, now, RoundReading.of(poll));
        }
        if (snapshot.services() != null) {
            part(sql, Stored.SERVICES, now, snapshot.services());
        }
        if (snapshot.serviceList() != null && part(sql, Stored.SERVICE_LIST, now, snapshot.serviceList())) {
            writeServices(sql, now, snapshot.serviceList());
        }
        // Processes come and go in every poll; their list is kept only beside the sources that are read seldom.
        ProcessTable table = snapshot.processes();
        if (table != null
                && (snapshot.graph() != null
                        || snapshot.proxies() != null
                        || (snapshot.services() != null && snapshot.serviceList() != null))) {
            part(
                    sql,
                    Stored.PROCESSES,
                    now,
                    ProcessTable.of(table.byPid().values().stream()
                            .filter(process -> !process.name().startsWith("[")
                                    && !Set.of("ps", "sh").contains(process.name()))
                            .toList()));
        }
        HeapSummary heap = snapshot.heap();
        if (heap != null && heap.process() != null) {
            part(
                    sql,
                    Stored.classesOf(heap.process()),
                    now,
                    new DeviceHistory.Classes("heap dump", heap.globalRootClasses()));
        }
        for (Incident incident : snapshot.incidents()) {
            String process = poll.findings().stream()
                    .filter(finding ->
                            finding.kind() == Kind.CRASH && incident.classes().containsKey(finding.subject()))
                    .map(Finding::holder)
                    .findFirst()
                    .orElse(null);
            if (process != null && incident.type() != Incident.Type.PROXY_MAP_FAILURE) {
                part(
                        sql,
                        Stored.classesOf(process),
                        now,
                        new DeviceHistory.Classes("overflow dump", incident.classes()));
            }
        }
    }

    /** Returns false if the part is as it was. */
    private boolean part(Sql sql, String kind, long now, Object content) throws SQLException {
        byte[] json = Json.bytes(content);
        if (Objects.equals(partHashes.put(kind, Arrays.hashCode(json)), Arrays.hashCode(json))) {
            return false;
        }
        sql.update("INSERT OR REPLACE INTO parts VALUES (?, ?, ?, ?)", device, kind, now, Stored.deflate(json));
        return true;
    }

    private void writeServices(Sql sql, long now, ServiceList list) throws SQLException {
        Set<String> present = new HashSet<>(
                sql.list("SELECT name FROM services WHERE device = ? AND present", row -> row.getString(1), device));
        for (Map.Entry<String, String> service : list.descriptors().entrySet()) {
            if (!present.contains(service.getKey())) {
                sql.update(
                        "INSERT INTO services VALUES (?, ?, ?, 1, ?, ?) ON CONFLICT DO UPDATE SET present = 1, changes = changes + 1, changed_ms = excluded.changed_ms",
                        device,
                        service.getKey(),
                        service.getValue(),
                        present.isEmpty() ? 0 : 1,
                        now);
            }
        }
        present.removeAll(list.descriptors().keySet());
        for (String name : present) {
            sql.update(
                    "UPDATE services SET present = 0, changes = changes + 1, changed_ms = ? WHERE device = ? AND name = ?",
                    now,
                    device,
                    name);
        }
    }
}
