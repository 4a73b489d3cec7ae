package dev.binderwatch.collect.sources;

import dev.binderwatch.snapshot.Snapshot;

/** Tells whether trace counters really arrive. A trace without any is a successful read too, since tables can be quiet. */
public final class CounterWatch {
    /** An hour at the default interval. No table of a working system stays still for so long. */
    public static final int MAX_SILENT_ROUNDS = 120;

    private long silentRounds;
    private boolean everSeen;

    public void note(Snapshot round) {
        everSeen |= !round.counters().isEmpty();
        silentRounds = round.counters().isEmpty() ? silentRounds + 1 : 0;
    }

    boolean everSeen() {
        return everSeen;
    }

    long silentRounds() {
        return silentRounds;
    }

    public boolean seenLately() {
        return everSeen && silentRounds < MAX_SILENT_ROUNDS;
    }
}
