package dev.binderwatch.collect.health;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.collect.device.ReadResult;
import dev.binderwatch.status.SourceHealth;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one record of how each source of a device fares. {@link SourceHealth}, which users see, and {@link SourceRead},
 * which coverage counts, are both views of it. A failure is logged when it begins and ends, not at every poll.
 */
public final class SourceStates {
    private static final Logger LOG = LoggerFactory.getLogger(SourceStates.class);

    /** A source that keeps failing and recovering is mentioned again after this many attempts at the soonest. */
    private static final int QUIET_ATTEMPTS = 200;

    private final String serial;
    private final Map<String, State> sources = new LinkedHashMap<>();
    private boolean booting;

    private static final class State {
        /** Of the last attempt; {@code WAITING} before the first. */
        ReadResult last = ReadResult.WAITING;

        boolean lastIsOfThisPoll;

        /** Why it missed its turn since then, through no fault of its own. */
        @Nullable
        ReadResult missed;

        final Map<String, ReadResult> processes = new HashMap<>();

        @Nullable
        String fix;

        double seconds;

        @Nullable
        Instant lastSuccess;

        long attempts;
        long successes;
        long bytes;

        @Nullable
        Long loggedAtAttempt;

        boolean awaitsRecovery;
        boolean givenUp;

        void set(ReadResult result, @Nullable String advice, double took) {
            last = result;
            lastIsOfThisPoll = true;
            missed = null;
            fix = advice;
            seconds = took;
        }

        ReadResult current(boolean onDemand) {
            return missed != null ? missed : lastIsOfThisPoll || last.lasts(onDemand) ? last : ReadResult.WAITING;
        }

        SourceHealth health(String name) {
            SourceHealth.Outcome outcome =
                    switch (last.outcome()) {
                        case READ -> SourceHealth.Outcome.OK;
                        case FAILED -> SourceHealth.Outcome.FAILED;
                        default -> SourceHealth.Outcome.UNAVAILABLE;
                    };
            return new SourceHealth(name, outcome, last.why(), fix, seconds, lastSuccess, attempts, successes, bytes);
        }
    }

    public SourceStates(String serial) {
        this.serial = serial;
    }

    /** While the device boots, failures are expected and are not logged. */
    public synchronized void booting(boolean now) {
        booting = now;
    }

    /** Of the sources that have been tried or set aside. */
    public synchronized List<SourceHealth> health() {
        return sources.entrySet().stream()
                .filter(source -> source.getValue().last.outcome() != Outcome.WAITING)
                .map(source -> source.getValue().health(source.getKey()))
                .toList();
    }

    public synchronized boolean works(String name) {
        State state = sources.get(name);
        return state != null && state.last.outcome() == Outcome.READ;
    }

    private State state(String name) {
        return sources.computeIfAbsent(name, unused -> new State());
    }

    public synchronized void succeeded(String name, double seconds, long bytes, Instant at) {
        State state = state(name);
        state.set(ReadResult.READ, null, seconds);
        state.lastSuccess = at;
        state.attempts++;
        state.successes++;
        state.bytes += bytes;
        state.givenUp = false;
        if (state.awaitsRecovery) {
            state.awaitsRecovery = false;
            LOG.info("{}: {} works again.", serial, name);
        }
    }

    public synchronized void failed(String name, CollectionFailure failure, double seconds, long bytes) {
        State state = state(name);
        state.set(ReadResult.of(failure), requireNonNullElse(failure.fix(), usualFix(failure)), seconds);
        boolean givesUp = failure.kind() == CollectionFailure.Cause.GIVEN_UP;
        boolean news = givesUp
                ? !state.givenUp
                : !state.awaitsRecovery
                        && (state.loggedAtAttempt == null || state.attempts - state.loggedAtAttempt > QUIET_ATTEMPTS);
        if (news && state.last.outcome() == Outcome.FAILED && !booting) {
            state.loggedAtAttempt = state.attempts;
            state.awaitsRecovery = true;
            LOG.warn("{}: {} failed: {}. {}.", serial, name, state.last.why(), state.fix);
        }
        state.givenUp |= givesUp;
        state.attempts++;
        state.bytes += bytes;
    }

    private static String usualFix(CollectionFailure failure) {
        return switch (failure.kind()) {
            case DISCONNECTED -> "Check the cable or the network; watching goes on by itself";
            case OVERRAN -> "The device may be overloaded; if it is only slow, raise command_timeout or max_output";
            case UNAVAILABLE -> "This build does not offer it to adb; the other sources are used";
            case NATIVE_PROCESS -> "With root, binder_stats counts its refs";
            case DENIED -> "If root was lost, the sources that need none go on";
            case UNRECOGNISED -> "Please report it, with the file that `binderwatch doctor --save FILE.zip` writes";
            case GIVEN_UP -> "It is asked for again once system_server has restarted; meminfo still gives the total";
            case BUG ->
                "This is a bug in binderwatch; please report it, with the stack trace in the data directory under evidence/failed";
            case BAD_OUTPUT -> "If it lasts, see the raw text in the data directory under evidence/failed";
        };
    }

    /** The source is not asked, because it is switched off, held back or unavailable. */
    public synchronized void setAside(String name, Outcome outcome, Collector.Obstacle obstacle) {
        State state = state(name);
        state.set(new ReadResult(outcome, obstacle.problem()), obstacle.fix(), 0);
        state.awaitsRecovery = false;
    }

    /** The source was due, but the connection had broken or the run was ending. Its health stays as it was. */
    public synchronized void missed(String name, String why) {
        state(name).missed = new ReadResult(Outcome.FAILED, why);
    }

    /** Adds to what was just noted of a source. A process that it did not get to has the source's own result. */
    public synchronized void ofProcesses(String name, List<String> watched, Map<String, ReadResult> results) {
        State state = state(name);
        watched.forEach(process -> state.processes.put(process, results.getOrDefault(process, state.current(false))));
    }

    /** The result that holds for a source, or with {@code process} for one of the processes that it reads. */
    public synchronized ReadResult current(String name, @Nullable String process, boolean onDemand) {
        State state = sources.get(name);
        if (state == null) {
            return ReadResult.WAITING;
        }
        return process == null ? state.current(onDemand) : state.processes.getOrDefault(process, ReadResult.WAITING);
    }

    /** Forgets the results of a source that held for this poll only. */
    public synchronized void endPoll(String name, List<String> watched, boolean onDemand) {
        State state = sources.get(name);
        if (state != null) {
            state.lastIsOfThisPoll = false;
            state.missed = onDemand ? null : state.missed;
            state.processes
                    .entrySet()
                    .removeIf(read ->
                            !watched.contains(read.getKey()) || !read.getValue().lasts(onDemand));
        }
    }
}
