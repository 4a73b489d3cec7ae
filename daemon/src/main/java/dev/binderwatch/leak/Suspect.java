package dev.binderwatch.leak;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A finding or an undecided rise, as {@link Exemptions} weighs it.
 *
 * @param causeId the suspect that it follows from
 * @param culprit as its finding gives it, which may be that of its cause
 * @param severity in this run
 * @param rate now, and {@code worstRate} the fastest that it has grown in this run
 * @param refused whether Android has refused a call at the limit that it is about
 * @param seenAt when it was last seen, for the entries that hold until a date
 */
public record Suspect(
        String id,
        LeakIdentity identity,
        @Nullable String causeId,
        @Nullable String culprit,
        Severity severity,
        State state,
        @Nullable Rate rate,
        @Nullable Rate worstRate,
        boolean refused,
        Instant seenAt) {

    /** Whether its objects can be in other counters. */
    public enum State {
        GOING_ON,
        /** They are still in the findings that followed from it, but explain no new rise. */
        ENDED,
        WITHDRAWN
    }

    /** A leak that a test sees only once, with its cause among the others that it saw. */
    public static Suspect of(Leak leak, @Nullable Leak cause, Instant at) {
        return new Suspect(
                idOf(leak),
                leak.identity(),
                cause == null ? null : idOf(cause),
                leak.culprit(),
                leak.severity(),
                State.GOING_ON,
                leak.rise().rate(),
                leak.rise().rate(),
                false,
                at);
    }

    /** The leaks that {@link Attribution} finds among some rises, in its order, each with its cause. */
    public static Map<Leak, Suspect> among(Rises rises, Instant at) {
        List<Leak> leaks = Attribution.of(rises);
        Map<Leak, Suspect> suspects = new LinkedHashMap<>();
        leaks.forEach(leak -> suspects.put(
                leak, of(leak, Attribution.causeOf(leak, leaks, rises.apps()).orElse(null), at)));
        return suspects;
    }

    public static String idOf(Leak leak) {
        return leak.kind() + " " + leak.rise().series();
    }

    /** Whether it turned out to be no leak, or ended before it was one. It then needs no budget. */
    boolean cameToNothing() {
        return state == State.WITHDRAWN || (state == State.ENDED && severity == Severity.INFO);
    }

    /** Whether something has already broken, rather than grown. */
    boolean isFailure() {
        return refused || identity.kind() == Kind.CRASH || identity.kind() == Kind.DEADLOCK;
    }
}
