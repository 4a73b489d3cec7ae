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
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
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

    private static final Pattern POLL = Pattern.compile("[0-9]+");

    /**
     * One finding's folder, or a heap dump.
     *
     * @param inside its path from the data directory on, which still holds once that has moved, as a CI artifact does
     */
    public record Item(Finding finding, String inside, Path path, long polls) {
        boolean isHeapDump() {
            return inside.endsWith(".hprof");
        }

        public String contents() {
            return isHeapDump()
                    ? "a heap dump"
                    : "the dumps of " + Units.count(polls, "poll") + ", saved for the " + Names.of(finding.kind());
        }

        /** No symbolic link is followed, since an export hands these files out. */
        List<Path> files() {
            try (Stream<Path> found = Files.find(path, DEPTH, (file, attributes) -> attributes.isRegularFile())) {
                return found.sorted().toList();
            } catch (IOException | UncheckedIOException removedMeanwhile) {
                return List.of();
            }
        }
    }

    /** For {@code analyze}, whose findings name the user's own files. */
    static EvidenceList ofGivenFiles(Story story) {
        return new EvidenceList(
                null,
                List.of(),
                story.findings().stream()
                        .flatMap(finding -> finding.evidence().stream())
                        .distinct()
                        .toList(),
                0);
    }

    /** Paths that lead out of the data directory's evidence are left out. */
    static EvidenceList of(Story story) {
        Path directory = null;
        List<Item> items = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        int removed = 0;
        for (Finding finding : story.findings()) {
            for (String path : finding.evidence()) {
                Optional<Path> evidence = EvidencePaths.folderOf(path).map(Path::of);
                if (evidence.isPresent() && seen.add(path)) {
                    directory = evidence.get().toAbsolutePath().getParent();
                    Optional<Item> item = item(finding, evidence.get(), path);
                    item.ifPresent(items::add);
                    removed += item.isPresent() ? 0 : 1;
                }
            }
        }
        return new EvidenceList(directory, items, List.of(), removed);
    }

    /** It opens no poll's folder: a hundred devices have tens of thousands, and a live page asks again and again. */
    private static Optional<Item> item(Finding finding, Path evidence, String stored) {
        Path path = Path.of(stored);
        try {
            if (!path.toRealPath().startsWith(evidence.toRealPath())) {
                return Optional.empty();
            }
            try (Stream<Path> entries = Files.isDirectory(path) ? Files.list(path) : Stream.empty()) {
                long polls = entries.filter(entry ->
                                POLL.matcher(entry.getFileName().toString()).matches())
                        .count();
                return Optional.of(new Item(finding, EvidencePaths.relative(stored), path, polls));
            }
        } catch (IOException | UncheckedIOException removed) {
            return Optional.empty();
        }
    }
}
