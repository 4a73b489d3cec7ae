package dev.binderwatch.finding;

import dev.binderwatch.text.Units;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code known:} in the config: a leak that does not fail a run while it is within its budget and its date.
 *
 * @param bug any text or link
 * @param until the last day on which it holds, in the host's time zone
 */
@API(status = API.Status.INTERNAL)
public record KnownIssue(
        Rules.Ignore match,
        String bug,
        @Nullable Double maxPerHour,
        @Nullable Double maxPerIteration,
        @Nullable LocalDate until) {

    /** Whether the entry still excuses a finding. The lower-case names are public. */
    public enum State {
        ACCEPTED,
        OVER_BUDGET,
        EXPIRED
    }

    /**
     * What an entry says of one finding. Its JSON form is public.
     *
     * @param text the same as a sentence
     */
    public record Standing(String bug, State state, String text) {
        public boolean accepted() {
            return state == State.ACCEPTED;
        }
    }

    /** Whether the entry speaks of a finding. Only one that names that kind speaks of a crash. */
    public boolean matches(Finding finding) {
        return match.matches(finding) && (finding.kind() != Kind.CRASH || match.namesKind());
    }

    public boolean hasBudget() {
        return maxPerHour != null || maxPerIteration != null;
    }

    /** For a second leak that the entry matches. */
    public Standing takenByAnother() {
        return new Standing(
                bug,
                State.OVER_BUDGET,
                "The entry for " + bug
                        + " matches this too, but a budget covers one leak, and that one is another. Give each leak its own entry, by its signature.");
    }

    /** For a leak of that rate, which is null where it is not known. */
    public Standing standing(@Nullable Double perHour, @Nullable Double perRound, Instant at) {
        if (until != null && LocalDate.ofInstant(at, ZoneId.systemDefault()).isAfter(until)) {
            return standing(State.EXPIRED, ", but was accepted only until " + until);
        }
        boolean byRound = maxPerIteration != null && perRound != null;
        Double rate = byRound ? perRound : perHour;
        Double most = byRound ? maxPerIteration : maxPerHour;
        String date = until == null ? "" : ", accepted until " + until;
        if (most == null) {
            return maxPerIteration != null && rate != null
                    ? standing(State.OVER_BUDGET, ", but its entry has no max_per_hour")
                    : standing(State.ACCEPTED, date);
        }
        String budget = " its budget of " + Units.decimal(most) + (byRound ? " a round" : " an hour");
        return rate != null && rate > most
                ? standing(State.OVER_BUDGET, ", but is over" + budget)
                : standing(State.ACCEPTED, ", within" + budget + date);
    }

    private Standing standing(State state, String rest) {
        return new Standing(bug, state, "This is a known issue (" + bug + ")" + rest + ".");
    }
}
