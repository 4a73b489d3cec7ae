package dev.binderwatch.report;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.store.EvidencePaths;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * The evidence of one story, as it is on the disk now.
 *
 * @param directory the data directory that holds it; null if none of it is in one
 * @param given the files that {@code analyze} was given, and found it in
 * @param removed how many of its folders are gone
 */
@API(status = API.Status.INTERNAL)
public record EvidenceList(@Nullable Path directory, List<Item> items, List<String> given, int removed) {
    /** A finding's folder holds a folder for each poll, and that holds the dumps. */
    private static final int DEPTH = 2;

    /**
     * One finding's folder, or a heap dump.
     *
     * @param inside its path from the data directory on, which still holds once that has moved, as a CI artifact does
     */
    public record Item(Finding finding, String inside, Path path, List<Path> files) {
        boolean isHeapDump() {
            return inside.endsWith(".hprof");
        }

        /** What it holds, such as {@code 8 polls of binder-proxies, meminfo}. */
        public String contents() {
            if (isHeapDump()) {
                return "a heap dump";
            }
            List<Path> ofPolls = files.stream()
                    .filter(file -> !path.equals(file.getParent()))
                    .toList();
            return "for the " + Names.of(finding.kind()) + ", "
                    + Units.count(
                            ofPolls.stream().map(Path::getParent).distinct().count(), "poll") + " with "
                    + ofPolls.stream()
                            .map(file -> file.getFileName().toString().replaceFirst("(-\\d+)?\\..*", ""))
                            .distinct()
                            .sorted()
                            .collect(Collectors.joining(", "));
        }
    }

    static EvidenceList of(Story story) {
        Path directory = null;
        List<Item> items = new ArrayList<>();
        List<String> given = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        int removed = 0;
        for (Finding finding : story.findings()) {
            for (String path : finding.evidence().stream().filter(seen::add).toList()) {
                String folder = EvidencePaths.folderOf(path).orElse(null);
                if (folder == null) {
                    given.add(path);
                    continue;
                }
                directory = Path.of(folder).toAbsolutePath().getParent();
                List<Path> files = filesIn(Path.of(folder), Path.of(path));
                if (files.isEmpty()) {
                    removed++;
                } else {
                    items.add(new Item(finding, EvidencePaths.relative(path), Path.of(path), files));
                }
            }
        }
        return new EvidenceList(directory, items, given, removed);
    }

    /** No symbolic link inside the evidence folder is followed, since an export hands these files out. */
    private static List<Path> filesIn(Path evidence, Path path) {
        try {
            if (!path.toRealPath().startsWith(evidence.toRealPath())) {
                return List.of();
            }
            try (Stream<Path> found = Files.find(path, DEPTH, (file, attributes) -> attributes.isRegularFile())) {
                return found.sorted().toList();
            }
        } catch (IOException | UncheckedIOException removed) {
            return List.of();
        }
    }
}
