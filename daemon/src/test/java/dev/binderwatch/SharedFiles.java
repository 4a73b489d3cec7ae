package dev.binderwatch;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Third-party captures, which are read in place from a folder beside the checkout and never committed. */
public final class SharedFiles {
    private SharedFiles() {}

    public static Path checkout() {
        return Path.of(System.getProperty("binderwatch.root", ".."))
                .toAbsolutePath()
                .normalize();
    }

    /** Skips the calling test where the captures are absent. */
    public static Path resolve(String relative) {
        Path shared = checkout().resolveSibling("shared");
        assumeTrue(Files.isDirectory(shared), "skipped: no captures at " + shared);
        return shared.resolve(relative);
    }
}
