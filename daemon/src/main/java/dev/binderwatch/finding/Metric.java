package dev.binderwatch.finding;

/** The figures that are followed over time. Each says what the two names of its {@link SeriesKey} hold. */
public enum Metric {
    /** Process. */
    BINDER_REFS,
    /** Process. */
    BINDER_NODES,
    /** Process. */
    BINDER_DEAD_REFS,
    /** Holder, and the living owner of the objects. */
    EDGE_REFS,
    /** Holder, and the remembered name of the dead owner; empty for owners that were never seen alive. */
    DEAD_EDGE_REFS,
    /** Process. */
    PROXY_BINDERS,
    /** Process. */
    LOCAL_BINDERS,
    /** Process. */
    DEATH_RECIPIENTS,
    /** Process. Measured. */
    GLOBAL_REFS,
    /** Process. Measured. */
    WEAK_GLOBAL_REFS,
    /** Process. From meminfo: its slope can be trusted, its level is too low. */
    ESTIMATED_GLOBAL_REFS,
    /** The uid's package (empty if it has none), and the uid. Held by system_server. */
    UID_PROXIES,
    /** system_server, and the interface. */
    INTERFACE_PROXIES,
    /** No process, and the state. */
    SERVICE_RECORDS,
    /** No process, and the component. */
    SERVICE_CONNECTIONS,
    /** Client, and the component. */
    CLIENT_CONNECTIONS,
    /** No process, and the component. */
    DESTROYING_RECORDS,
    /** No process, and the component. */
    DESTROYING_OLDEST_SECONDS,
    /** Neither. */
    REGISTERED_SERVICES,
    /** The app, and the registry. Held by system_server. */
    REGISTRY_ENTRIES,
    /** Process. All its native proxies, from the trace counter. */
    TRACED_PROXIES,
    /** system_server, and the client. Its connections to all services, which is what Android limits. */
    CLIENT_TOTAL_CONNECTIONS,
    /** Process. Its open file descriptors, where they can be counted. */
    DESCRIPTORS,
    /** Process, and the kind, such as {@code socket}. */
    DESCRIPTOR_KINDS,
    /** Process. */
    DESCRIPTOR_LIMIT,
    /** Process, and the Binder context. */
    UNFREED_PARCELS,
    /** Process, and the Binder context. */
    UNFREED_BYTES,
    /** Process, and the Binder context. */
    BUFFER_CAPACITY,
    /** Receiver, and the Binder context. */
    QUEUED_ONEWAY_BYTES,
    /** Process, and the Binder context. */
    ONEWAY_CAPACITY,
    /** Process. Its Activity objects, destroyed or not. They explain the growth of a Binder count, and are no finding. */
    ACTIVITIES
}
