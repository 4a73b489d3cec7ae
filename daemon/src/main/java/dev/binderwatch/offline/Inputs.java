package dev.binderwatch.offline;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Finds the files of each snapshot, and reads them. */
final class Inputs {
    static final String WHAT_IS_READ =
            " binderwatch reads bugreports, logs, crash reports, traces, heap dumps, and the output of dumpsys, service list"
                    + " and the kernel's binder files. If this is a phone's own output of one of those, save a sample for a"
                    + " bug report with `binderwatch doctor --save FILE.zip`.";
    private static final Pattern LEADING_NUMBER = Pattern.compile("\\d+");
    private static final Pattern PIECES = Pattern.compile("\\d+|\\D+");
    private static final int MAX_DEPTH = 5;

    /** The dumps of {@code trace-ipc} among the files that were read. */
    final List<CallDump> callDumps = new ArrayList<>();

    private final InputStream stdin;
    private final Consumer<String> warnings;

    Inputs(InputStream stdin, Consumer<String> warnings) {
        this.stdin = stdin;
        this.warnings = warnings;
    }

    /** A file, a folder or {@code -}: one snapshot of each device in it, or several where a dump repeats. */
    List<Capture> snapshot(Path path) {
        List<Capture> exported = exportedBug(path);
        return exported != null
                ? exported
                : devicesIn(path).stream().flatMap(Capture::eachMoment).toList();
    }

    /** The snapshots of what {@code export} wrote; null for any other file or folder. */
    private @Nullable List<Capture> exportedBug(Path path) {
        try {
            if (!ExportedBug.mayBeZip(path)) {
                return ExportedBug.isFolder(path) ? exportedBug(path, path) : null;
            }
            try (FileSystem zip = FileSystems.newFileSystem(path)) {
                Path top = zip.getPath("");
                return ExportedBug.isFolder(top)
                        ? exportedBug(path, top).stream()
                                .map(capture -> capture.inside(path.toString()))
                                .toList()
                        : null;
            } catch (ZipException | ProviderNotFoundException e) {
                return null; // It is cut or damaged. Read as any other zip, it gives what is left and says why.
            }
        } catch (IOException e) {
            throw unreadable(path, e);
        }
    }

    private List<Capture> exportedBug(Path given, Path top) {
        List<Capture> captures = new ArrayList<>();
        Path evidence = top.resolve(ExportedBug.EVIDENCE);
        if (Files.isDirectory(evidence) && !filesIn(evidence).isEmpty()) {
            series(evidence, captures::add);
        }
        Path heaps = top.resolve(ExportedBug.HEAPS);
        if (Files.isDirectory(heaps)) {
            captures.addAll(readAll(filesIn(heaps)));
        }
        if (captures.isEmpty()) {
            throw new UserError("Cannot use " + given + ": it was exported without any dumps, as happens when the"
                    + " finding's evidence has been deleted. Its bug.md still describes the finding.");
        }
        return captures;
    }

    /** One side of a comparison. */
    Capture last(Path path) {
        List<Capture> devices = devicesIn(path);
        if (devices.size() > 1) {
            throw new UserError(
                    "Cannot compare " + path + ": it holds several devices. Unzip it, and give the folder of one.");
        }
        int snapshots = devices.get(0).earlier().size() + 1;
        if (snapshots > 1) {
            warnings.accept(path + " holds " + snapshots
                    + " snapshots, and only the last is compared. Leave out --diff to judge them all.");
        }
        return devices.get(0);
    }

    private List<Capture> devicesIn(Path path) {
        if (Files.isDirectory(path)) {
            return Capture.ofEachDevice(path.toString(), requireSome(path, readAll(filesIn(path))));
        }
        try {
            return read(path);
        } catch (Unrecognised e) {
            throw new UserError("Cannot use " + path + ": " + e.getMessage() + "." + e.advice(), e);
        }
    }

    /** Passes on the snapshots of a series one by one, so that a long one is never in memory whole. */
    void series(Path dir, Consumer<Capture> snapshots) {
        Consumer<Capture> each = capture -> capture.eachMoment().forEach(snapshots);
        if (!Files.isDirectory(dir)) {
            throw new UserError("Cannot read the series " + dir + ": "
                    + (Files.exists(dir) ? "it is not a folder" : "no such folder")
                    + ". Give the folder that holds the snapshots.");
        }
        Map<String, List<Path>> groups = new LinkedHashMap<>();
        List<Path> unnumbered = new ArrayList<>();
        for (Path entry : list(dir, 1)) {
            Matcher number = LEADING_NUMBER.matcher(entry.getFileName().toString());
            if (Files.isDirectory(entry)) {
                groups.put(entry.toString(), filesIn(entry));
            } else if (number.lookingAt()) {
                groups.computeIfAbsent(dir.resolve(number.group()) + "*", unused -> new ArrayList<>())
                        .add(entry);
            } else {
                unnumbered.add(entry);
            }
        }
        List<Capture> loose = readAll(unnumbered);
        if (groups.isEmpty()) {
            Capture.ofEachDevice(dir.toString(), requireSome(dir, loose)).forEach(each);
            return;
        }
        // What stands beside the snapshots, such as a getprop.txt, describes all of them.
        Snapshot context = Capture.join("", loose).context();
        List<Capture> latest = List.of();
        for (Map.Entry<String, List<Path>> group : groups.entrySet()) {
            List<Capture> read = Capture.ofEachDevice(group.getKey(), readAll(group.getValue()));
            if (!read.isEmpty()) {
                latest.forEach(each);
                latest = read.stream()
                        .map(capture -> capture.describedBy(context))
                        .toList();
            }
        }
        Snapshot incidents = incidentsBeside(loose);
        requireSome(dir, latest).forEach(capture -> each.accept(capture.with(incidents)));
    }

    /** A log beside the snapshots goes with the last. Counts have no place in the series, and the user is told so. */
    private Snapshot incidentsBeside(List<Capture> loose) {
        Snapshot.Builder incidents = Snapshot.builder();
        for (Capture file : loose) {
            file.snapshot().incidents().forEach(incidents::incident);
            if (file.hasCounts()) {
                warnings.accept(
                        file.source() + ": its counts are left out, because its name does not start with a number"
                                + " that says where in the series it belongs.");
            }
        }
        return incidents.build();
    }

    private static List<Capture> requireSome(Path dir, List<Capture> found) {
        if (found.isEmpty()) {
            throw new UserError("Cannot use " + dir + ": it holds no dump that binderwatch recognises." + WHAT_IS_READ);
        }
        return found;
    }

    private List<Capture> readAll(List<Path> files) {
        List<Capture> captures = new ArrayList<>();
        for (Path file : files) {
            try {
                captures.addAll(read(file));
            } catch (Unrecognised e) {
                warnings.accept(file + ": skipped, because " + e.getMessage() + "." + (e.isKnown() ? e.advice() : ""));
            }
        }
        return captures;
    }

    private List<Capture> read(Path file) {
        try {
            return file.toString().equals("-")
                    ? Unpacker.read("-", stdin, warnings, callDumps::add)
                    : Unpacker.read(file, warnings, callDumps::add);
        } catch (Unrecognised e) {
            throw e;
        } catch (UserError e) {
            throw new UserError("Cannot read " + file + ": " + e.getMessage(), e);
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    private static UserError unreadable(Path path, IOException cause) {
        return new UserError(
                "Cannot read " + path + ": " + UserError.reason(cause) + ". Check the path and its permissions.",
                cause);
    }

    private static List<Path> filesIn(Path dir) {
        return list(dir, MAX_DEPTH).stream().filter(Files::isRegularFile).toList();
    }

    private static List<Path> list(Path dir, int depth) {
        try (Stream<Path> entries = Files.walk(dir, depth, FileVisitOption.FOLLOW_LINKS)) {
            return entries.skip(1)
                    .filter(entry ->
                            !Unpacker.isAttachment(dir.relativize(entry).toString()))
                    .sorted(Comparator.comparing(entry -> dir.relativize(entry).toString(), Inputs::numerically))
                    .toList();
        } catch (IOException e) {
            throw unreadable(dir, e);
        } catch (UncheckedIOException e) {
            throw unreadable(dir, requireNonNull(e.getCause()));
        }
    }

    /** Orders names with their numbers compared as numbers: 2 before 10. */
    static int numerically(String one, String other) {
        Matcher left = PIECES.matcher(one);
        Matcher right = PIECES.matcher(other);
        while (left.find() && right.find()) {
            boolean numbers = LEADING_NUMBER.matcher(left.group()).matches()
                    && LEADING_NUMBER.matcher(right.group()).matches();
            int order = numbers
                    ? new BigInteger(left.group()).compareTo(new BigInteger(right.group()))
                    : left.group().compareTo(right.group());
            if (order != 0) {
                return order;
            }
        }
        return one.compareTo(other);
    }
}
