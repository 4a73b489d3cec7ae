package dev.binderwatch.store;

import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Raw dumps on the host, within a budget. Each finding gets a folder of snapshots from before and now, which
 * {@code analyze --series} reads.
 */
public final class Evidence {
    private static final Logger LOG = LoggerFactory.getLogger(Evidence.class);
    private static final String RECENT = "recent";
    private static final String FAILED = "failed";
    private static final String HEAP = "heap";

    private final Path root;
    private final long budget;
    private final Map<String, Spool> spools = new ConcurrentHashMap<>();
    private final AtomicBoolean failing = new AtomicBoolean();

    public Evidence(Path dataDir, long budget) {
        this.root = dataDir.resolve("evidence");
        this.budget = budget;
    }

    /** A name that is one safe path element on every platform, and differs for different texts. */
    static String fileName(String text) {
        String safe = text.replaceAll("[^A-Za-z0-9_-]+", "_");
        return safe.equals(text) && safe.length() <= 60
                ? safe
                : safe.substring(0, Math.min(60, safe.length())) + "-" + Integer.toHexString(text.hashCode());
    }

    /** Notes a round's dumps, in case a later finding needs them as its "before". */
    public void remember(String serial, double deviceSeconds, Sample sample) {
        try {
            spool(serial).add(deviceSeconds, sample.dumps(), false);
            for (Dump rejected : sample.rejected()) {
                if (rejected.length() > 0) {
                    Path dir = Files.createDirectories(root.resolve(FAILED).resolve(fileName(serial)));
                    try (OutputStream out = Files.newOutputStream(dir.resolve(rejected.name() + ".txt"))) {
                        rejected.writeTo(out);
                    }
                }
            }
        } catch (IOException e) {
            complain(e);
        }
    }

    /** Saves the remembered rounds and this one for a finding. Returns the folder, or null if it cannot be written. */
    public @Nullable Path save(String serial, String findingId, double deviceSeconds, List<Dump> dumps) {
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
            complain(e);
            return null;
        }
    }

    /** Where a heap dump goes. Call {@link #trim} with its folder once it is there. */
    public Path heapFile(String serial, String process, String id) throws IOException {
        return Files.createDirectories(root.resolve(HEAP + "-" + fileName(serial) + "-" + id))
                .resolve(fileName(process) + ".hprof");
    }

    /** Removes the oldest evidence until the budget holds; from {@code newest} only if that alone is too much. */
    public synchronized void trim(Path newest) throws IOException {
        long excess = Folders.size(root) - budget;
        Deque<Path> victims = new ArrayDeque<>();
        Folders.list(root).stream()
                .filter(dir -> !dir.equals(newest) && !dir.endsWith(RECENT) && !dir.endsWith(FAILED))
                .sorted(Comparator.comparingLong(dir -> dir.toFile().lastModified()))
                .forEach(victims::add);
        List<Path> rounds =
                Folders.list(newest).stream().filter(Files::isDirectory).toList();
        victims.addAll(
                rounds.subList(Math.min(1, rounds.size()), Math.max(Math.min(1, rounds.size()), rounds.size() - 1)));
        while (excess > 0 && !victims.isEmpty()) {
            Path victim = victims.pop();
            excess -= Folders.size(victim);
            Folders.delete(victim);
            LOG.debug("Removed {} to stay within evidence_budget.", victim);
        }
    }

    private Spool spool(String serial) {
        return spools.computeIfAbsent(
                serial,
                unused -> new Spool(
                        root.resolve(RECENT).resolve(fileName(serial)), () -> budget / 4 / Math.max(1, spools.size())));
    }

    private void complain(IOException failure) {
        if (!failing.getAndSet(true)) {
            LOG.error(
                    "Cannot save evidence in {}: {}. Watching goes on; free some space there.",
                    root,
                    UserError.reason(failure));
        }
    }
}
