package dev.binderwatch.bench.diagnosis;

/** What leaks in a generated history. */
enum Fault {
    NONE,
    LISTENERS,
    DEAD_OWNERS,
    STUCK_RECORDS,
    REBINDING,
    RELINKING,
    CYCLE,
    LOCAL_BINDERS,
    /** In system_server, where no Binder counter shows it. */
    NATIVE_GLOBALS,
    APP_NATIVE_GLOBALS,
    APP_WEAK_GLOBALS,
    PENDING_INTENTS,
    OBSERVERS,
    NETSTATS_SESSIONS;

    boolean inApp() {
        return this == APP_NATIVE_GLOBALS || this == APP_WEAK_GLOBALS;
    }

    /** Whether each leaked object is a proxy that counts against the app's uid. */
    boolean sendsProxies() {
        return this == LISTENERS || this == DEAD_OWNERS || this == CYCLE || this == OBSERVERS;
    }

    /** Whether a death at its limit frees its objects, after which it starts again. */
    boolean crashesAndReturns() {
        return this != NONE && this != DEAD_OWNERS && this != STUCK_RECORDS && this != REBINDING;
    }
}
