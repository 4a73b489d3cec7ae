package dev.binderwatch.framework.phone;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import dev.binderwatch.lab.sim.Reply;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.io.file.PathUtils;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisStd;

/**
 * {@code cmd activity}, through ActivityManager's own shell command. Files of this computer stand in for the device's
 * files and pipes, and are deleted when the command ends.
 */
final class ActivityCommand {
    private static final String FOLDER = "/data/local/tmp/";
    private static final String DESCRIPTOR = "android.os.ParcelFileDescriptor";

    private final Android android;
    private final Map<String, String> deviceFiles = new ConcurrentHashMap<>();
    private final List<RandomAccessFile> open = new ArrayList<>();
    private @Nullable Path scratch;

    /** Must come before any class loads. */
    ActivityCommand(Android android) {
        this.android = android;
        android.on(call -> parcelled(Path.of(call.text(0))), "ShellCallback.onOpenFile");
        android.on(this::pipe, "ParcelFileDescriptor.createPipe");
        android.hollow("ParcelFileDescriptor.close", "ParcelFileDescriptor.finalize");
    }

    Reply run(Mirror activityManager, List<String> arguments) throws IOException {
        Path folder = Files.createTempDirectory("framework-device");
        scratch = folder;
        Path output = folder.resolve("output");
        Path files = Files.createDirectory(folder.resolve("files"));
        try {
            FileDescriptor out = open(output);
            int code = android.type(SystemServer.AM + "ActivityManagerShellCommand")
                    .make(activityManager, false)
                    .callNamed(
                            "exec",
                            Map.of(
                                    "out",
                                    out,
                                    "err",
                                    out,
                                    "args",
                                    arguments.stream()
                                            .map(word -> word.replace(FOLDER, files + "/"))
                                            .toArray(String[]::new),
                                    "callback",
                                    android.type("android.os.ShellCallback").make()))
                    .number();
            for (String word : arguments) {
                Path file = files.resolve(word.replace(FOLDER, ""));
                if (word.startsWith(FOLDER) && Files.exists(file)) {
                    deviceFiles.put(word, Files.readString(file));
                }
            }
            return Reply.failed(Files.readString(output).replace(files + "/", FOLDER), code & 0xff);
        } finally {
            for (RandomAccessFile file : open) {
                file.close();
            }
            open.clear();
            PathUtils.deleteDirectory(folder);
        }
    }

    /** What commands have written on the device, by path. */
    Map<String, String> deviceFiles() {
        return deviceFiles;
    }

    /** A file will do, since an app here has written all before ActivityManager begins to read. */
    private Object pipe(Answer.Call call) {
        Path file = requireNonNull(scratch).resolve("pipe" + open.size());
        Object ends = Array.newInstance(android.type(DESCRIPTOR).type(), 2);
        Array.set(ends, 0, parcelled(file));
        Array.set(ends, 1, parcelled(file));
        return ends;
    }

    private Object parcelled(Path file) {
        return new Mirror(new ObjenesisStd(false)
                        .newInstance(android.type(DESCRIPTOR).type()))
                .set("mFd", open(file))
                .object();
    }

    private FileDescriptor open(Path file) {
        try {
            RandomAccessFile opened = new RandomAccessFile(file.toFile(), "rw");
            open.add(opened);
            return opened.getFD();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
