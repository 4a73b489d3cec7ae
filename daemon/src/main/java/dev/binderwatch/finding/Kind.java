package dev.binderwatch.finding;

/** The kinds of finding. The lower-case names are public. */
public enum Kind {
    PROXY_GROWTH,
    DEAD_PROXIES,
    LOCAL_BINDER_GROWTH,
    DEATH_RECIPIENT_GROWTH,
    GLOBAL_REF_GROWTH,
    CONNECTION_GROWTH,
    STUCK_DESTROYING,
    BINDER_CYCLE,
    NEAR_LIMIT,
    CRASH,
    SERVICE_LOST,
    REGISTRY_GROWTH,
    DESCRIPTOR_GROWTH,
    UNFREED_BUFFERS,
    ONEWAY_BACKLOG,
    DEADLOCK
}
