package dev.binderwatch.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Files that the user named. */
public final class TextFile {
    private TextFile() {}

    /** The text of a file in any encoding that {@link Encodings} knows. */
    public static String read(Path file, int maxBytes) {
        try (InputStream in = Encodings.asUtf8(Files.newInputStream(file))) {
            byte[] bytes = in.readNBytes(maxBytes + 1);
            if (bytes.length > maxBytes) {
                throw new UserError("Cannot read " + file + ": it is larger than " + Units.size(maxBytes)
                        + ". Check that it is the right file.");
            }
            return new String(bytes, UTF_8);
        } catch (IOException e) {
            throw new UserError(
                    "Cannot read " + file + ": " + UserError.reason(e) + ". Check the path and its permissions.", e);
        }
    }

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
            throw new UserError("Cannot write " + file + ": " + UserError.reason(e) + ". Give another path.", e);
        }
    }

    /** Writes the file whole or not at all. */
    public static void write(Path file, String text) {
        OutputFile.write(file, out -> out.write(text.getBytes(UTF_8)));
    }
}
