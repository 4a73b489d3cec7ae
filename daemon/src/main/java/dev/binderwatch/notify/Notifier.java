package dev.binderwatch.notify;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Threads;
import dev.binderwatch.view.Bug;
import dev.binderwatch.view.Summary;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a notice when a bug of the run first reaches warning, and another when it turns critical, however many devices
 * have it. The notices that were delivered are stored with the run, so a resumed run repeats only those that failed.
 */
public final class Notifier implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Notifier.class);
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    /** Notices go one after the other, so that they arrive in order, unless a command takes longer than this. */
    private static final Duration TURN = Duration.ofSeconds(2);

    private static final Duration WAIT_AT_THE_END = Duration.ofSeconds(5);

    private final NotifyCommand command;
    private final History history;
    private final @Nullable String reportUrl;
    private final ExecutorService checker = Executors.newSingleThreadExecutor(Threads.named("notices"));
    private final AtomicBoolean checkDue = new AtomicBoolean();

    /** By finding id, the parts of it that decide on a notice. Most changes of a finding are only of its count. */
    private final Map<String, List<Object>> lastSeen = new ConcurrentHashMap<>();

    /** By signature and by finding id. Only the checker's thread uses it. */
    private final Map<String, Severity> notified;

    /** The threads that wait for a command, each with its bug's signature. */
    private final Map<Thread, String> running = new ConcurrentHashMap<>();

    private volatile boolean closing;
    private boolean closed;

    /** For the run that {@code history} is recording. With no {@code words}, it does nothing. */
    public Notifier(List<String> words, History history, @Nullable String reportUrl) {
        command = new NotifyCommand(words, TIMEOUT);
        this.history = history;
        this.reportUrl = reportUrl;
        notified = new HashMap<>(requireNonNull(history.run()).notified());
        checkSoon();
    }

    /** Call it once the findings are stored. It returns at once. */
    public void changed(List<Finding> findings) {
        for (Finding finding : command.words().isEmpty() ? List.<Finding>of() : findings) {
            List<Object> parts = List.of(finding.runSeverity(), finding.signature(), String.valueOf(finding.causeId()));
            if (!finding.fails(Severity.WARNING)) {
                lastSeen.remove(finding.id());
            } else if (!parts.equals(lastSeen.put(finding.id(), parts))) {
                checkSoon();
            }
        }
    }

    private synchronized void checkSoon() {
        if (!command.words().isEmpty() && !checker.isShutdown() && !checkDue.getAndSet(true)) {
            checker.execute(Threads.guarded("Looking for bugs to notify of", this::check));
        }
    }

    private void check() {
        checkDue.set(false);
        for (Bug bug : Summary.of(history).bugs()) {
            // A finding's signature changes when its culprit or its subject becomes known, and it is still the same
            // bug.
            Severity byFinding = highestNotified(bug.findingIds());
            if (!highestNotified(bug.signatures()).reaches(byFinding)) {
                bug.signatures().forEach(signature -> notified.put(signature, byFinding));
            }
            if (!bug.accepted() && !highestNotified(bug.signatures()).reaches(bug.severity())) {
                send(bug);
            }
        }
    }

    private Severity highestNotified(List<String> keys) {
        return keys.stream()
                .map(key -> notified.getOrDefault(key, Severity.INFO))
                .reduce(Severity.INFO, Severity::max);
    }

    private void send(Bug bug) {
        Map<String, Severity> keys = Stream.concat(bug.signatures().stream(), bug.findingIds().stream())
                .collect(Collectors.toMap(key -> key, key -> bug.severity(), Severity::max));
        notified.putAll(keys);
        Thread sender = Threads.named("notify").newThread(() -> deliver(bug, keys));
        running.put(sender, bug.signature());
        sender.start();
        try {
            if (!closing) {
                sender.join(TURN.toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void deliver(Bug bug, Map<String, Severity> keys) {
        try {
            String failure = command.run(Notice.of(bug, reportUrl));
            if (failure == null) {
                storeDelivered(keys);
                LOG.info("Ran the notify command for {}.", bug.signature());
            } else {
                LOG.warn("The notify command failed for {}: it {}.", bug.signature(), failure);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            running.remove(Thread.currentThread());
        }
    }

    private synchronized void storeDelivered(Map<String, Severity> keys) {
        if (!closed) {
            history.updateRun(run -> run.withNotified(keys));
        }
    }

    /** Starts the notices that are still due, and waits a few seconds for them. Call it before the history is closed. */
    @Override
    public void close() {
        closing = true;
        synchronized (this) {
            checkSoon();
            checker.shutdown();
        }
        long deadline = System.nanoTime() + WAIT_AT_THE_END.toNanos();
        try {
            checker.awaitTermination(WAIT_AT_THE_END.toNanos(), TimeUnit.NANOSECONDS);
            for (Thread sender : running.keySet()) {
                TimeUnit.NANOSECONDS.timedJoin(sender, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        synchronized (this) {
            closed = true;
        }
        running.values()
                .forEach(signature ->
                        LOG.warn("The notify command for {} has not ended, and is left running.", signature));
    }
}
