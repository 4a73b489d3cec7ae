package dev.binderwatch.store;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** A few of one device's past polls for each source: the first, the latest, and some in between. */
final class Spool {
    private static final int KEPT_PER_SOURCE = 8;
    private static final String SUFFIX = ".txt.gz";

    /** These describe the device and not one poll, so they are kept once, outside the polls' folders. */
    private static final Set<String> CONTEXT = Set.of("getprop", "packages");

    /** These come with every poll and are no reason to keep one. */
    private static final Set<String> ROUTINE =
            Set.of("uptime", "ps", "binder-stats", "binder-transactions", "jni-counters");

    private final Path dir;
    private final LongSupplier budget;
    private final Map<String, List<Long>> pollsBySource = new TreeMap<>();
    private final Map<Long, Long> sizes = new TreeMap<>();
    private WeakReference<RawDump> lastWritten = new WeakReference<>(null);
    private boolean loaded;

    Spool(Path dir, LongSupplier budget) {
        this.dir = dir;
        this.budget = budget;
    }

    private static String sourceOf(String name) {
        return name.replaceFirst("(-\\d+)?(\\.txt\\.gz)?$", "");
    }

    private Path folder(long poll) {
        return dir.resolve(String.format(Locale.ROOT, "%012d", poll));
    }

    private void load() throws IOException {
        for (Path folder : Folders.list(dir)) {
            String name = folder.getFileName().toString();
            if (name.matches("\\d{12,18}")) {
                enter(
                        Long.parseLong(name),
                        Folders.list(folder).stream()
                                .map(file -> file.getFileName().toString())
                                .toList());
            } else if (Files.isDirectory(folder)) {
                Folders.delete(folder); // half written when the daemon was killed
            }
        }
        loaded = true;
    }

    void add(double deviceSeconds, List<RawDump> dumps, boolean always) throws IOException {
        if (!loaded) {
            load();
        }
        List<RawDump> moment =
                dumps.stream().filter(dump -> !CONTEXT.contains(dump.name())).toList();
        for (RawDump dump : always ? List.<RawDump>of() : dumps) {
            if (CONTEXT.contains(dump.name())) {
                // Written anew rather than over the old file, which findings have links to.
                Files.deleteIfExists(Files.createDirectories(dir).resolve(dump.name() + SUFFIX));
                write(dir, dump);
            }
        }
        boolean worthKeeping = always || moment.stream().anyMatch(dump -> !ROUTINE.contains(dump.name()));
        if (moment.isEmpty() || !worthKeeping || moment.get(0).equals(lastWritten.get())) {
            return;
        }
        // A poll that only brought in the log has no time of its own.
        long poll = Math.max(
                Stored.millis(deviceSeconds),
                sizes.keySet().stream().mapToLong(key -> key + 1).max().orElse(0));
        Path partial = Files.createDirectories(dir.resolve("partial"));
        try {
            for (RawDump dump : moment) {
                write(partial, dump);
            }
            Files.move(partial, folder(poll));
        } finally {
            Folders.delete(partial);
        }
        lastWritten = new WeakReference<>(moment.get(0));
        enter(poll, moment.stream().map(RawDump::name).toList());
        thin(poll);
    }

    private static void write(Path folder, RawDump dump) throws IOException {
        boolean plain = dump.name().equals("uptime");
        try (OutputStream file = Files.newOutputStream(folder.resolve(dump.name() + (plain ? ".txt" : SUFFIX)));
                OutputStream out = plain ? file : new FastGzip(file)) {
            dump.content().writeTo(out);
        }
    }

    private void enter(long poll, List<String> names) throws IOException {
        List<String> sources = names.stream()
                .map(name -> sourceOf(name.replace("uptime.txt", "uptime")))
                .filter(source -> !ROUTINE.contains(source))
                .distinct()
                .toList();
        for (String source : sources.isEmpty() ? List.of("routine") : sources) {
            pollsBySource.computeIfAbsent(source, unused -> new ArrayList<>()).add(poll);
        }
        sizes.put(poll, Folders.size(folder(poll)));
    }

    private void thin(long now) throws IOException {
        for (int kept = KEPT_PER_SOURCE; kept >= 2; kept--) {
            for (List<Long> polls : pollsBySource.values()) {
                while (polls.size() > kept) {
                    polls.remove(leastNeeded(polls, now));
                }
            }
            for (long poll : List.copyOf(sizes.keySet())) {
                if (pollsBySource.values().stream().noneMatch(polls -> polls.contains(poll))) {
                    sizes.remove(poll);
                    Folders.delete(folder(poll));
                }
            }
            if (sizes.values().stream().mapToLong(Long::longValue).sum() <= budget.getAsLong()) {
                return;
            }
        }
    }

    /** The index of the poll, other than the first and the last, whose removal leaves the smallest gap for its age. */
    private static int leastNeeded(List<Long> polls, long now) {
        return IntStream.range(1, polls.size() - 1)
                .boxed()
                .min(Comparator.comparingDouble(
                        i -> (polls.get(i + 1) - polls.get(i - 1)) / Math.sqrt(now - polls.get(i - 1) + 1.0)))
                .orElseThrow();
    }

    /** Adds the polls to a finding's folder. Hard links take no further space, where the file system has them. */
    void linkInto(Path target) throws IOException {
        for (Path entry : Folders.list(dir)) {
            boolean poll = Files.isDirectory(entry);
            Path into = Files.createDirectories(poll ? target.resolve(entry.getFileName()) : target);
            for (Path file : poll ? Folders.list(entry) : List.of(entry)) {
                link(file, into.resolve(file.getFileName()));
            }
        }
    }

    private static void link(Path file, Path copy) throws IOException {
        if (Files.exists(copy)) {
            return;
        }
        try {
            Files.createLink(copy, file);
        } catch (UnsupportedOperationException | FileSystemException e) {
            Files.copy(file, copy);
        }
    }

    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 8_192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
