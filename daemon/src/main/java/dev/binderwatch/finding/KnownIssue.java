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

    /** No budget allows a crash, so only an entry that names that kind matches one. */
    public boolean matches(Finding finding) {
        return match.matches(finding) && (finding.kind() != Kind.CRASH || match.kind() == Kind.CRASH);
    }

    Standing standing(Finding finding, Instant at) {
        if (until != null && LocalDate.ofInstant(at, ZoneId.systemDefault()).isAfter(until)) {
            return standing(State.EXPIRED, ", but was accepted only until " + until);
        }
        boolean byRound = maxPerIteration != null && finding.perIteration() != null;
        Double rate = byRound ? finding.perIteration() : finding.ratePerHour();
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
