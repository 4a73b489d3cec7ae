package dev.binderwatch.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files that the user asked for. */
public final class TextFile {
    private TextFile() {}

    /** Refuses at once a path that could not be written at the end of a long run. */
    public static void checkWritable(Path file) {
        try {
            Path folder = Files.createDirectories(
                    requireNonNullElse(file.toAbsolutePath().getParent(), file));
            if (Files.isDirectory(file)) {
                throw new IOException("it is a folder");
            }
            if (Files.exists(file) ? !Files.isWritable(file) : !Files.isWritable(folder)) {
                throw new AccessDeniedException(file.toString());
            }
        } catch (IOException e) {
            throw unwritable(file, e);
        }
    }

    public static void write(Path file, String text) {
        checkWritable(file);
        try {
            Files.write(file, text.getBytes(UTF_8));
        } catch (IOException e) {
            throw unwritable(file, e);
        }
    }

    private static UserError unwritable(Path file, IOException cause) {
        return new UserError("Cannot write " + file + ": " + UserError.reason(cause) + ". Give another path.", cause);
    }
}
