package dev.binderwatch.collect.health;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.SourceHealth.Outcome;
import dev.binderwatch.text.Printable;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps each source's health, and logs a change of it once rather than every failure. */
public final class HealthBook {
    private static final Logger LOG = LoggerFactory.getLogger(HealthBook.class);

    /** A source that keeps failing and recovering is mentioned again after this many attempts at the soonest. */
    private static final int QUIET_ATTEMPTS = 200;

    private final String serial;
    private final Map<String, SourceHealth> sources = new LinkedHashMap<>();
    private final Map<String, Long> loggedAt = new HashMap<>();
    private final Set<String> awaitingRecovery = new HashSet<>();
    private final Set<String> givenUp = new HashSet<>();
    private boolean booting;

    public HealthBook(String serial) {
        this.serial = serial;
    }

    /** While the device boots, failures are expected and are not logged. */
    public synchronized void booting(boolean now) {
        booting = now;
    }

    public synchronized List<SourceHealth> all() {
        return List.copyOf(sources.values());
    }

    public synchronized boolean is(String name, Outcome outcome) {
        return sources.containsKey(name) && get(name).outcome() == outcome;
    }

    private SourceHealth get(String name) {
        return sources.getOrDefault(name, new SourceHealth(name, Outcome.OK, null, null, 0, null, 0, 0, 0));
    }

    public synchronized void succeeded(String name, double seconds, long bytes, Instant at) {
        SourceHealth before = get(name);
        sources.put(
                name,
                new SourceHealth(
                        name,
                        Outcome.OK,
                        null,
                        null,
                        seconds,
                        at,
                        before.attempts() + 1,
                        before.successes() + 1,
                        before.bytesRead() + bytes));
        givenUp.remove(name);
        if (awaitingRecovery.remove(name)) {
            LOG.info("{}: {} works again.", serial, name);
        }
    }

    public synchronized void failed(String name, CollectionFailure failure, double seconds, long bytes) {
        SourceHealth before = get(name);
        boolean absent = failure.kind() == CollectionFailure.Cause.UNAVAILABLE;
        String problem = Printable.line(String.valueOf(failure.getMessage()));
        String fix = failure.fix() != null
                ? failure.fix()
                : switch (failure.kind()) {
                    case DISCONNECTED -> "Check the cable or the network; watching goes on by itself";
                    case OVERRAN ->
                        "The device may be overloaded; if it is only slow, raise command_timeout or max_output";
                    case UNAVAILABLE -> "This build does not offer it to adb; the other sources are used";
                    case NATIVE_PROCESS -> "With root, binder_stats counts its refs";
                    case DENIED -> "If root was lost, the sources that need none go on";
                    case UNRECOGNISED ->
                        "Please report it, with the file that `binderwatch doctor --save FILE.zip` writes";
                    case GIVEN_UP ->
                        "It is asked for again once system_server has restarted; meminfo still gives the total";
                    case BUG ->
                        "This is a bug in binderwatch; please report it, with the stack trace in the data directory under evidence/failed";
                    case BAD_OUTPUT -> "If it lasts, see the raw text in the data directory under evidence/failed";
                };
        sources.put(
                name,
                new SourceHealth(
                        name,
                        absent ? Outcome.UNAVAILABLE : Outcome.FAILED,
                        problem,
                        fix,
                        seconds,
                        before.lastSuccess(),
                        before.attempts() + 1,
                        before.successes(),
                        before.bytesRead() + bytes));
        Long logged = loggedAt.get(name);
        boolean news = failure.kind() == CollectionFailure.Cause.GIVEN_UP
                ? givenUp.add(name)
                : !awaitingRecovery.contains(name) && (logged == null || before.attempts() - logged > QUIET_ATTEMPTS);
        if (news && !absent && !booting) {
            loggedAt.put(name, before.attempts());
            awaitingRecovery.add(name);
            LOG.warn("{}: {} failed: {}. {}.", serial, name, problem, fix);
        }
    }

    public synchronized void unavailable(String name, Collector.Obstacle obstacle) {
        SourceHealth before = get(name);
        awaitingRecovery.remove(name);
        sources.put(
                name,
                new SourceHealth(
                        name,
                        Outcome.UNAVAILABLE,
                        obstacle.problem(),
                        obstacle.fix(),
                        0,
                        before.lastSuccess(),
                        before.attempts(),
                        before.successes(),
                        before.bytesRead()));
    }
}
