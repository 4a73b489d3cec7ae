package dev.binderwatch.it;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.TraceCounters;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.store.History;
import dev.binderwatch.store.RawDump;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A night of many phones, written straight into a history through the real diagnosis. It takes no adb and hardly any
 * time, and unlike on a simulated phone an hour on the device is an hour of the day.
 */
final class RecordedFleet implements AutoCloseable {
    /** 22:00 in {@link Browser#TIME_ZONE}. */
    static final Instant START = Instant.parse("2026-03-02T13:00:00Z");

    static final int POLL_SECONDS = 300;
    static final int LEAKS_START_AT_POLL = 12;

    private static final int UID = 10_091;
    private static final int PID = 2_000;

    final History history;
    private final Evidence evidence;
    private final Rules rules;
    private final List<Phone> phones = new ArrayList<>();
    private int polls;

    /** A phone with one app of interest, which leaks proxies or JNI references at so many an hour. */
    final class Phone {
        final String serial;
        String app = "com.example.weather";
        String listener = "android.location.ILocationListener";
        String build = "AP2A.260301.004/4120";
        int proxiesPerHour;
        int globalsPerHour;

        private final Diagnosis diagnosis;
        private final Map<String, List<String>> saved = new HashMap<>();
        private final List<Event> events = new ArrayList<>();

        private Phone(String serial) {
            this.serial = serial;
            diagnosis = new Diagnosis(serial, rules);
        }

        /** It happens at the next poll. */
        void note(Event.Type type, String text) {
            events.add(new Event(serial, type, now(), uptime(), text));
        }

        private int leaked(int perHour) {
            return Math.max(0, polls - LEAKS_START_AT_POLL) * perHour * POLL_SECONDS / 3_600;
        }

        private void poll() {
            int proxies = 40 + leaked(proxiesPerHour) + (polls * 7 + serial.length()) % 5;
            Build software = new Build(
                    34,
                    "14",
                    "Phone A",
                    "example/phone/a:14/" + build + ":userdebug/dev-keys",
                    "userdebug",
                    true,
                    true);
            Snapshot snapshot = Snapshot.builder()
                    .uptimeSeconds(uptime())
                    .buildInfo(software)
                    .processes(ProcessTable.of(List.of(
                            new ProcessInfo(900, null, 1_000, SYSTEM_SERVER), new ProcessInfo(PID, null, UID, app))))
                    .objects(900, new ObjectCounts(SYSTEM_SERVER, 300, 900 + proxies, 300 + leaked(proxiesPerHour)))
                    .proxies(new ProxyCounts(
                            Map.of(UID, new ProxyCounts.Uid(proxies, List.of(app))), Map.of(listener, proxies), null))
                    .counters(PID, new TraceCounters(null, 500 + leaked(globalsPerHour), null, null))
                    .build();
            Diagnosis.Result result = diagnosis.observe(snapshot, now());
            events.addAll(result.events());
            DeviceStatus status = new DeviceStatus(
                    serial,
                    DeviceStatus.State.ONLINE,
                    DeviceStatus.Access.SHELL,
                    software,
                    now(),
                    1,
                    polls + 1,
                    0,
                    0,
                    List.of(),
                    List.of());
            history.record(
                    new Round(
                            status,
                            now(),
                            result.deviceSeconds(),
                            snapshot,
                            result.readings(),
                            result.headrooms(),
                            result.changed().stream().map(this::withEvidence).toList(),
                            events),
                    null);
            events.clear();
        }

        private Finding withEvidence(Finding finding) {
            byte[] dump = "a dump\n".getBytes(UTF_8);
            List<RawDump> dumps = List.of(new RawDump("binder-proxies", dump.length, out -> out.write(dump)));
            return finding.withEvidence(saved.computeIfAbsent(
                    finding.id(), id -> List.of(String.valueOf(evidence.saveRounds(serial, id, uptime(), dumps)))));
        }
    }

    RecordedFleet(Path dataDir, Rules rules) {
        this.rules = rules;
        history = History.open(dataDir);
        evidence = new Evidence(dataDir, Long.MAX_VALUE);
        // A live page updates once an interval, and the tests wait for that.
        history.recordRun(RunInfo.begin(START, 1, null, null, List.of()));
    }

    Phone add(String serial) {
        Phone phone = new Phone(serial);
        phone.note(Event.Type.CONNECTED, "The device is online.");
        phones.add(phone);
        return phone;
    }

    /** Phones on two builds. Two in three have one bug, three other bugs are on two phones each, and the rest are healthy. */
    RecordedFleet withFourBugs(int count) {
        for (int i = 0; i < count; i++) {
            Phone phone = add(String.format("rack%d-%02d", 1 + i / 10, 1 + i % 10));
            int other = i - count * 2 / 3;
            phone.build = other < 2 ? phone.build : "AP2A.260214.002/4087";
            if (other < 0) {
                phone.proxiesPerHour = 900 + 10 * i % 300;
            } else if (other < 2) {
                phone.app = "com.example.game";
                phone.globalsPerHour = 6_000;
            } else if (other < 6) {
                phone.app = other < 4 ? "com.example.gallery" : "com.example.player";
                phone.listener = other < 4 ? "android.database.IContentObserver" : "android.media.IPlaybackCallback";
                phone.proxiesPerHour = other < 4 ? 600 : 450;
            }
        }
        return this;
    }

    RecordedFleet poll(int times) {
        for (int i = 0; i < times; i++, polls++) {
            phones.forEach(Phone::poll);
            List<String> serials = phones.stream().map(phone -> phone.serial).toList();
            history.updateRun(run -> run.stillAliveAt(now(), serials));
        }
        return this;
    }

    /** Ends the run, and puts its true interval in the record. */
    RecordedFleet end() {
        history.updateRun(run -> RunInfo.begin(START, POLL_SECONDS, null, null, List.of())
                .stillAliveAt(run.aliveAt(), run.devices())
                .endedAt(run.aliveAt()));
        return this;
    }

    private Instant now() {
        return START.plusSeconds((long) polls * POLL_SECONDS);
    }

    private double uptime() {
        return 7_200.0 + polls * POLL_SECONDS;
    }

    @Override
    public void close() {
        history.close();
    }
}
