package dev.binderwatch.parse.dumps;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code dumpsys activity binder-proxies}, Android 9 and later. */
public final class ProxiesSection implements Section {
    private static final String UID_HEADING = "Counts of Binder Proxies held by";

    private final Map<Integer, ProxyCounts.Uid> byUid = new HashMap<>();
    private final Map<String, Integer> byInterface = new HashMap<>();
    private final UnknownRow unknown = new UnknownRow();
    private @Nullable Integer reportedSize;
    private boolean uidsListed;
    private @Nullable String cut;

    static boolean opens(Line line) {
        return line.startsWith(UID_HEADING) || line.startsWith("Top proxy interface names");
    }

    /** Adds a histogram row, {@code #1: NAME x4100}, whose name may be empty or hold blanks. */
    public static boolean addHistogramRow(Line line, Map<String, Integer> histogram) {
        int colon = line.skipDigits(1);
        int times = line.lastIndexOf(" x");
        if (line.at(0) != '#' || line.at(colon) != ':' || times < colon || line.intAt(times + 2) < 0) {
            return false;
        }
        histogram.merge(line.text(colon + 1, times).strip(), line.intAt(times + 2), Integer::sum);
        return true;
    }

    @Override
    public Source source() {
        return Source.PROXIES;
    }

    @Override
    public boolean accept(Line line) {
        if (uidsListed && opens(line)) {
            return false; // The next copy of this dump.
        }
        if (line.startsWith(UID_HEADING)) {
            uidsListed = true;
        } else if (line.startsWith("UID ")) {
            readUid(line);
        } else if (line.startsWith("Not dumping proxy interface counts") && line.intAfter("size (") >= 0) {
            reportedSize = line.intAfter("size (");
        } else if (line.at(0) == '#' && line.isDigit(1)) {
            if (!addHistogramRow(line, byInterface)) {
                unknown.note(line);
            }
        } else if (!line.terminated() && "UID ".startsWith(line.excerpt())) {
            cut = "it ends inside a line";
        }
        return true;
    }

    private void readUid(Line line) {
        int count = line.intAfter("binder count = ");
        int packages = line.after(", package(s)=", 0);
        if (line.intAt(4) < 0 || count < 0 || packages < 0) {
            cut = "this line is incomplete: " + line.excerpt();
            return;
        }
        List<String> names = Arrays.stream(line.text(packages, line.length()).split(";", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty() && !name.startsWith("NO PACKAGE"))
                .toList();
        byUid.put(line.intAt(4), new ProxyCounts.Uid(count, names));
    }

    @Override
    public @Nullable String unknownRow() {
        return unknown.first();
    }

    @Override
    public @Nullable Snapshot result() {
        return byUid.isEmpty() && byInterface.isEmpty()
                ? null
                : Snapshot.builder()
                        .proxies(new ProxyCounts(byUid, byInterface, reportedSize))
                        .build();
    }

    @Override
    public @Nullable String cut() {
        return cut == null && !uidsListed && !byInterface.isEmpty() ? "it ends before the counts by uid" : cut;
    }
}
