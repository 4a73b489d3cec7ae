package dev.binderwatch.lab.sim;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The Objects block of one process's meminfo, as a real device gave it again and again.
 *
 * @param rows by the seconds since the first
 */
public record Recording(NavigableMap<Double, Row> rows) {
    /** The app of the simulated phone that plays the recorded one. */
    public static final String PLAYED_APP = "com.android.settings";

    /** The recordings are of Android 7, which has no trace counters. */
    private static final int SDK = 25;

    /** One dump. */
    public record Row(
            long uptimeMillis,
            int pid,
            String process,
            int views,
            int viewRoots,
            int contexts,
            int activities,
            int localBinders,
            int proxyBinders,
            int deathRecipients) {
        public ObjectCounts counts() {
            return new ObjectCounts(process, localBinders, proxyBinders, deathRecipients, activities);
        }

        /** As {@code dumpsys meminfo} prints it, without the tables of memory. */
        public String meminfo() {
            return meminfo(pid, process);
        }

        private String meminfo(int asPid, String asProcess) {
            return """
                    Applications Memory Usage (in Kilobytes):
                    Uptime: %d Realtime: %d

                    ** MEMINFO in pid %d [%s] **

                     Objects
                                   Views: %8d         ViewRootImpl: %8d
                             AppContexts: %8d           Activities: %8d
                           Local Binders: %8d        Proxy Binders: %8d
                        Death Recipients: %8d      OpenSSL Sockets:        0
                    """.formatted(
                            uptimeMillis,
                            uptimeMillis,
                            asPid,
                            asProcess,
                            views,
                            viewRoots,
                            contexts,
                            activities,
                            localBinders,
                            proxyBinders,
                            deathRecipients);
        }
    }

    /** Reads a table with a heading, whose columns are those of {@link Row}, separated by tabs. */
    public static Recording read(Path file) throws IOException {
        List<Row> all =
                Files.readAllLines(file).stream().skip(1).map(Recording::row).toList();
        NavigableMap<Double, Row> rows = new TreeMap<>();
        all.forEach(row -> rows.put((row.uptimeMillis - all.get(0).uptimeMillis) / 1_000.0, row));
        return new Recording(rows);
    }

    private static Row row(String line) {
        List<String> cells = Splitter.on('\t').splitToList(line);
        int[] counts = cells.stream().skip(3).mapToInt(Integer::parseInt).toArray();
        return new Row(
                Long.parseLong(cells.get(0)),
                Integer.parseInt(cells.get(1)),
                cells.get(2),
                counts[0],
                counts[1],
                counts[2],
                counts[3],
                counts[4],
                counts[5],
                counts[6]);
    }

    public double seconds() {
        return rows.lastKey();
    }

    /** The last dump at or before that time. */
    public Row at(double seconds) {
        return requireNonNull(rows.floorEntry(seconds)).getValue();
    }

    /** A healthy simulated phone whose {@link #PLAYED_APP}, or else system_server, gives the recorded dumps by that clock. */
    public SimulatedDevice play(SteppedClock clock) {
        String played =
                at(0).counts().process().equals(ProcessInfo.SYSTEM_SERVER) ? ProcessInfo.SYSTEM_SERVER : PLAYED_APP;
        SimulatedDevice device = clock.drive(Spec.of(SDK, Spec.Root.NONE, Leak.NONE, 0));
        device.answer(call -> {
            List<String> words = call.dumpsys();
            if (!words.contains("meminfo")) {
                return null;
            }
            PhoneState now = call.phone().state();
            return now.process(Integer.parseInt(words.get(words.size() - 1)))
                    .filter(app -> app.name().equals(played))
                    .map(app -> Reply.of(at(clock.getAsDouble()).meminfo(app.pid(), played)))
                    .orElse(null);
        });
        return device;
    }
}
