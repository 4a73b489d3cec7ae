package dev.binderwatch.collect.sources;

import dev.binderwatch.snapshot.Snapshot;

/** Tells whether trace counters really arrive. A trace without any is a successful read too, since tables can be quiet. */
public final class CounterWatch {
    /** An hour at the default interval. No table of a working system stays still for so long. */
    public static final int MAX_SILENT_POLLS = 120;

    private long silentPolls;
    private boolean everSeen;

    public void note(Snapshot poll) {
        everSeen |= !poll.counters().isEmpty();
        silentPolls = poll.counters().isEmpty() ? silentPolls + 1 : 0;
    }

    boolean everSeen() {
        return everSeen;
    }

    long silentPolls() {
        return silentPolls;
    }

    public boolean seenLately() {
        return everSeen && silentPolls < MAX_SILENT_POLLS;
    }
}
