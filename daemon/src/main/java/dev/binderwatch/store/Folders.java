package dev.binderwatch.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** File operations on folders that another thread may be changing. */
final class Folders {
    private Folders() {}

    /** In name order; empty if there is no such folder. */
    static List<Path> list(Path dir) throws IOException {
        try (Stream<Path> entries = Files.list(dir)) {
            return entries.sorted().toList();
        } catch (NoSuchFileException e) {
            return List.of();
        }
    }

    static long size(Path path) throws IOException {
        long size = Files.isDirectory(path) ? 0 : path.toFile().length();
        for (Path entry : Files.isDirectory(path) ? list(path) : List.<Path>of()) {
            size += size(entry);
        }
        return size;
    }

    static void delete(Path dir) throws IOException {
        if (Files.exists(dir)) {
            PathUtils.delete(dir);
        }
    }
}
