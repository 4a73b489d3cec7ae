package dev.binderwatch.store;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Raw dumps on the host, within a budget. Each finding gets a folder of snapshots from before and now, which
 * {@code analyze --series} reads.
 */
public final class Evidence {
    static final String FOLDER = "evidence";

    private static final Logger LOG = LoggerFactory.getLogger(Evidence.class);
    private static final String RECENT = "recent";
    private static final String FAILED = "failed";
    private static final String HEAP = "heap";

    private final Path root;
    private final long budget;
    private final Supplier<List<Finding>> findings;
    private final Map<String, Spool> spools = new ConcurrentHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();

    public Evidence(Path dataDir, long budget) {
        this(dataDir, budget, List::of);
    }

    /** {@code findings} is asked only when something has to go, and tells which folders matter most. */
    public Evidence(Path dataDir, long budget, Supplier<List<Finding>> findings) {
        this.root = dataDir.resolve(FOLDER);
        this.budget = budget;
        this.findings = findings;
    }

    /** A name that is one safe path element on every platform, and differs for different texts. */
    static String fileName(String text) {
        String safe = text.replaceAll("[^A-Za-z0-9_-]+", "_");
        return safe.equals(text) && safe.length() <= 60
                ? safe
                : safe.substring(0, Math.min(60, safe.length())) + "-" + Integer.toHexString(text.hashCode());
    }

    /** Notes a poll's dumps, in case a later finding needs them as its "before", and keeps those that were rejected. */
    public void notePoll(String serial, double deviceSeconds, List<RawDump> dumps, List<RawDump> rejected) {
        if (dumps.isEmpty() && rejected.isEmpty()) {
            return;
        }
        try {
            spool(serial).add(deviceSeconds, dumps, false);
            for (RawDump dump : rejected) {
                if (dump.length() > 0) {
                    Path dir = Files.createDirectories(root.resolve(FAILED).resolve(fileName(serial)));
                    try (OutputStream out = Files.newOutputStream(dir.resolve(dump.name() + ".txt"))) {
                        dump.content().writeTo(out);
                    }
                }
            }
        } catch (IOException e) {
            logFailure(e);
        } catch (UncheckedIOException e) {
            logFailure(requireNonNull(e.getCause()));
        }
    }

    /** The name of {@link #notePoll} up to release 0.3.0. */
    public void noteRound(String serial, double deviceSeconds, List<RawDump> dumps, List<RawDump> rejected) {
        notePoll(serial, deviceSeconds, dumps, rejected);
    }

    /** The name of {@link #savePolls} up to release 0.3.0. */
    public @Nullable Path saveRounds(String serial, String findingId, double deviceSeconds, List<RawDump> dumps) {
        return savePolls(serial, findingId, deviceSeconds, dumps);
    }

    /** @deprecated use {@link #notePoll} */
    @Deprecated
    public void remember(String serial, double deviceSeconds, Sample sample) {
        notePoll(serial, deviceSeconds, raw(sample.dumps()), raw(sample.rejected()));
    }

    /** @deprecated use {@link #savePolls} */
    @Deprecated
    public @Nullable Path save(String serial, String findingId, double deviceSeconds, List<Dump> dumps) {
        return savePolls(serial, findingId, deviceSeconds, raw(dumps));
    }

    @Deprecated
    private static List<RawDump> raw(List<Dump> dumps) {
        List<RawDump> raw = new ArrayList<>();
        for (Dump dump : dumps) {
            raw.add(new RawDump(dump.name(), dump.length(), dump::writeTo));
        }
        return raw;
    }

    /** Saves the noted polls and this one for a finding. Returns the folder, or null if it cannot be written. */
    public @Nullable Path savePolls(String serial, String findingId, double deviceSeconds, List<RawDump> dumps) {
        Path folder = root.resolve(fileName(findingId));
        try {
            Spool spool = spool(serial);
            spool.add(deviceSeconds, dumps, true);
            synchronized (this) {
                spool.linkInto(folder);
                trim(folder);
            }
            failing.set(false);
            return folder;
        } catch (IOException e) {
            logFailure(e);
            return null;
        } catch (UncheckedIOException e) {
            logFailure(requireNonNull(e.getCause()));
            return null;
        }
    }

    /** Where a heap dump goes. Call {@link #trim} with its folder once it is there. */
    public Path heapFile(String serial, String process, String id) throws IOException {
        return Files.createDirectories(root.resolve(HEAP + "-" + fileName(serial) + "-" + id))
                .resolve(fileName(process) + ".hprof");
    }

    /** The device has gone. What was noted of it is now the first to go when room is needed. */
    public synchronized void departed(String serial) {
        if (spools.remove(serial) != null) {
            try {
                evict(null);
            } catch (IOException e) {
                logFailure(e);
            }
        }
    }

    /**
     * Removes evidence until the budget holds: what was noted of devices that have gone, then folders that no open
     * finding refers to, then those of open findings, each oldest first. Of {@code newest} only the inner polls may go.
     */
    public synchronized void trim(Path newest) throws IOException {
        evict(newest);
    }

    private void evict(@Nullable Path newest) throws IOException {
        long excess = Folders.size(root) - budget;
        if (excess <= 0) {
            return;
        }
        Set<String> present = spools.keySet().stream().map(Evidence::fileName).collect(Collectors.toSet());
        Map<Boolean, List<Path>> byOpen = oldestFirst(Folders.list(root).stream()
                        .filter(dir -> !dir.equals(newest) && !dir.endsWith(RECENT) && !dir.endsWith(FAILED)))
                .collect(Collectors.partitioningBy(openFolders()::contains));
        Deque<Path> victims = new ArrayDeque<>();
        oldestFirst(Stream.concat(
                                Folders.list(root.resolve(RECENT)).stream(),
                                Folders.list(root.resolve(FAILED)).stream())
                        .filter(dir -> !present.contains(dir.getFileName().toString())))
                .forEach(victims::add);
        Stream.of(false, true).map(byOpen::get).forEach(victims::addAll);
        List<Path> polls = newest == null
                ? List.of()
                : Folders.list(newest).stream().filter(Files::isDirectory).toList();
        victims.addAll(polls.subList(Math.min(1, polls.size()), Math.max(Math.min(1, polls.size()), polls.size() - 1)));
        while (excess > 0 && !victims.isEmpty()) {
            Path victim = victims.pop();
            excess -= Folders.size(victim);
            Folders.delete(victim);
            LOG.debug("Removed {} to stay within evidence_budget.", victim);
        }
    }

    private static Stream<Path> oldestFirst(Stream<Path> folders) {
        return folders.sorted(Comparator.comparingLong(dir -> dir.toFile().lastModified()));
    }

    private Set<Path> openFolders() {
        return findings.get().stream()
                .filter(finding -> finding.state() == Finding.State.OPEN)
                .flatMap(finding -> finding.evidence().stream())
                .map(path -> EvidencePaths.relative(path).split("/", -1))
                .filter(names -> names.length > 1 && names[0].equals(FOLDER))
                .map(names -> root.resolve(names[1]))
                .collect(Collectors.toSet());
    }

    /** Under the lock, so that the folder of a device that is back is not being removed meanwhile. */
    private synchronized Spool spool(String serial) {
        return spools.computeIfAbsent(
                serial,
                unused -> new Spool(
                        root.resolve(RECENT).resolve(fileName(serial)), () -> budget / 4 / Math.max(1, spools.size())));
    }

    private void logFailure(IOException failure) {
        if (!failing.getAndSet(true)) {
            LOG.error(
                    "Cannot save evidence in {}: {}. Watching goes on; {}.",
                    root,
                    UserError.reason(failure),
                    failure instanceof NoSuchFileException
                            ? "something else is deleting files there"
                            : "free some space there");
        }
    }
}
