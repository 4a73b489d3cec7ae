package dev.binderwatch.snapshot;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;

/**
 * Installed packages. Before Android 8 the listing has no uids, and {@code byUid} is empty.
 *
 * @param versions each package's version code; empty if the listing has none
 */
public record Packages(int count, Map<Integer, List<String>> byUid, Map<String, Long> versions) {
    public Packages {
        byUid = Frozen.sorted(byUid);
        versions = Frozen.sorted(requireNonNullElse(versions, Map.of())); // Earlier releases stored none.
    }

    public Packages(int count, Map<Integer, List<String>> byUid) {
        this(count, byUid, Map.of());
    }
}
