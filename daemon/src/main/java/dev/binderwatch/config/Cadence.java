package dev.binderwatch.config;

/** The sources that are polled, each with its default: once in so many intervals. */
public enum Cadence {
    BINDER_STATS(1),
    BINDER_STATE(20),
    MEMINFO(3),
    SERVICES(8),
    BINDER_PROXIES(20),
    SERVICE_LIST(10),
    GLOBAL_REFS(40),
    JNI_COUNTERS(1),
    PENDING_INTENTS(4),
    CAPS(4),
    /** Not polled unless the user sets it: the default is the least spacing of the reads that a suspicion asks for. */
    REGISTRIES(10),
    BINDER_TRANSACTIONS(1),
    DESCRIPTORS(4);

    private final int defaultPolls;

    Cadence(int defaultPolls) {
        this.defaultPolls = defaultPolls;
    }

    public int defaultPolls() {
        return defaultPolls;
    }

    /** The name of {@link #defaultPolls} up to release 0.3.0. */
    public int defaultRounds() {
        return defaultPolls;
    }
}
