package dev.binderwatch.store;

import dev.binderwatch.finding.Finding;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Evidence is found by its place inside the data directory, wherever that stood when the path was stored, and on
 * whichever platform.
 */
public final class EvidencePaths {
    /** A finding's folder, or a heap dump in a folder of its own. */
    private static final Pattern INSIDE =
            Pattern.compile("(?:^|[/\\\\])(" + Evidence.FOLDER + "[/\\\\][\\w-]+(?:[/\\\\][\\w-]+\\.hprof)?)$");

    private EvidencePaths() {}

    /** The finding with paths that lead into {@code dataDir}. */
    static Finding within(Path dataDir, Finding finding) {
        return finding.withEvidence(finding.evidence().stream()
                .map(path -> INSIDE.matcher(path).find()
                        ? dataDir.resolve(relative(path)).toString()
                        : path)
                .distinct()
                .toList());
    }

    /** The folder that holds all evidence, going by one path in it. */
    public static Optional<String> folderOf(String path) {
        Matcher inside = INSIDE.matcher(path);
        return inside.find() ? Optional.of(path.substring(0, inside.start(1)) + Evidence.FOLDER) : Optional.empty();
    }

    /** The path from the data directory on, for texts that travel with it. Any other path stays as it is. */
    public static String relative(String path) {
        Matcher inside = INSIDE.matcher(path);
        return inside.find() ? inside.group(1).replace('\\', '/') : path;
    }
}
