package dev.binderwatch.parse.dumps;

import com.google.common.primitives.Longs;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import dev.binderwatch.snapshot.Packages;
import dev.binderwatch.snapshot.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code pm list packages}, with or without {@code -U} and {@code --show-versioncode}. */
final class PackagesSection implements Section {
    static final String PREFIX = "package:";

    private final Map<Integer, List<String>> byUid = new HashMap<>();
    private final Map<String, Long> versions = new HashMap<>();
    private int count;

    @Override
    public Source source() {
        return Source.PACKAGES;
    }

    @Override
    public boolean accept(Line line) {
        if (!line.startsWith(PREFIX)) {
            return false;
        }
        count++;
        String entry = line.text(PREFIX.length(), line.wordEnd(PREFIX.length()));
        String name = entry.substring(entry.lastIndexOf('=') + 1); // -f puts the path first
        // Android 14 gives one uid for each user, with commas between.
        for (int index = line.after(" uid:", 0); line.intAt(index) >= 0; index = line.skipDigits(index) + 1) {
            byUid.computeIfAbsent(line.intAt(index), uid -> new ArrayList<>()).add(name);
        }
        int version = line.after(" versionCode:", 0);
        // With versionCodeMajor it does not fit an int.
        Long code = version < 0 ? null : Longs.tryParse(line.text(version, line.skipDigits(version)));
        if (code != null) {
            versions.put(name, code);
        }
        return true;
    }

    @Override
    public Snapshot result() {
        byUid.replaceAll((uid, names) -> List.copyOf(names));
        return Snapshot.builder().packages(new Packages(count, byUid, versions)).build();
    }
}
