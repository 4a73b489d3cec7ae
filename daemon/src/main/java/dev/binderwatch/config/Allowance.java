package dev.binderwatch.config;

/** What is never done to a device unless the user allows it. */
public enum Allowance {
    /** Run commands through {@code su}. */
    SU,
    /** Restart adbd as root, which drops every adb connection to the device. */
    ADB_ROOT,
    /** Have Java processes dump their threads, with {@code debuggerd -j} or SIGQUIT, which pauses them. */
    SIGQUIT,
    /** Dump the holder's heap, once, when a finding turns critical. */
    HEAP_DUMP_ON_CRITICAL
}
