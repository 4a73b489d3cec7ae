package dev.binderwatch.text;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;
import org.apiguardian.api.API;

/** Writes a file whole or not at all. After a full disk or a kill, the path holds what it held before. */
@API(status = API.Status.INTERNAL)
public final class OutputFile {
    /** Linux follows no more symbolic links than this. */
    private static final int MAX_LINKS = 40;

    /** Writes the bytes of a file. It may close the stream. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private OutputFile() {}

    /** Writes a file that the user named, with its folder if need be. A failure is a {@link UserError}. */
    public static void write(Path file, Content content) {
        TextFile.checkWritable(file);
        try {
            replace(file, content);
        } catch (IOException e) {
            throw new UserError(
                    "Cannot write " + file + ": " + UserError.reason(e) + ". Free some space, or give another path.",
                    e);
        }
    }

    /** The same for a caller that handles the failure itself. The folder must exist. */
    public static void replace(Path file, Content content) throws IOException {
        Path target = followLinks(file.toAbsolutePath());
        Path folder = requireNonNullElse(target.getParent(), target);
        if (isStream(target) || (Files.exists(target) && !Files.isWritable(folder))) {
            write(content, target);
            return;
        }
        // Its name does not end as the file's does, so a kill leaves nothing that a folder of baselines would include.
        Path partial = folder.resolve(".binderwatch-" + UUID.randomUUID() + ".partial");
        try {
            try (FileChannel channel = FileChannel.open(partial, CREATE_NEW, WRITE)) {
                keepPermissions(target, partial);
                write(content, partial);
                channel.force(false);
            }
            moveOver(partial, target);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static void write(Content content, Path path) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(path))) {
            content.writeTo(out);
        }
    }

    /** A link stays a link, and the file that it leads to is replaced. */
    private static Path followLinks(Path file) throws IOException {
        Path path = file;
        for (int links = 0; Files.isSymbolicLink(path) && !isStream(path); links++) {
            if (links == MAX_LINKS) {
                throw new IOException("its symbolic links form a loop");
            }
            path = path.resolveSibling(Files.readSymbolicLink(path));
        }
        return path;
    }

    /** A pipe, a device, or an open descriptor such as /dev/stdout, none of which can be replaced. */
    private static boolean isStream(Path path) {
        return path.startsWith("/proc")
                || path.startsWith("/dev/fd")
                || path.startsWith("/dev/stdout")
                || path.startsWith("/dev/stderr")
                || (Files.exists(path) && !Files.isRegularFile(path));
    }

    private static void keepPermissions(Path old, Path fresh) throws IOException {
        PosixFileAttributeView view = Files.getFileAttributeView(old, PosixFileAttributeView.class);
        if (view != null && Files.exists(old)) {
            Files.setPosixFilePermissions(fresh, view.readAttributes().permissions());
        }
    }

    private static void moveOver(Path partial, Path target) throws IOException {
        try {
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (FileSystemException e) {
            if (!Files.isRegularFile(target)) {
                throw e;
            }
            // A file that is mounted into a container by itself can be written, but not replaced.
            write(out -> Files.copy(partial, out), target);
        }
    }
}
