package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.text.Printable;
import org.jspecify.annotations.Nullable;

/** How one read of a source or of a process ended. {@code why} is null if nothing kept it from being read. */
public record ReadResult(Outcome outcome, @Nullable String why) {
    public static final ReadResult READ = new ReadResult(Outcome.READ, null);
    public static final ReadResult WAITING = new ReadResult(Outcome.WAITING, null);

    public static ReadResult of(CollectionFailure failure) {
        return new ReadResult(
                failure.kind() == CollectionFailure.Cause.UNAVAILABLE ? Outcome.UNAVAILABLE : Outcome.FAILED,
                Printable.line(String.valueOf(failure.getMessage())));
    }

    /**
     * Whether it still holds in later polls, until the source is next asked. A source that is only read on demand is
     * not overdue after a failure, and one that is switched off is noted anew in each poll.
     */
    public boolean lasts(boolean onDemand) {
        return switch (outcome) {
            case READ, WAITING, OFF, HELD_BACK -> false;
            case FAILED -> !onDemand;
            case NOT_RUNNING, UNAVAILABLE -> true;
        };
    }
}
