package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;

/** Installed packages. Before Android 8 the listing has no uids, and {@code byUid} is empty. */
public record Packages(int count, Map<Integer, List<String>> byUid) {
    public Packages {
        byUid = Frozen.sorted(byUid);
    }
}
