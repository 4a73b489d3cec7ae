package dev.binderwatch.status;

import java.time.Instant;

/**
 * Something that happened to a device and is not a leak.
 *
 * @param deviceSeconds on the device's timeline
 * @param text a mark's or a test's name, or one sentence
 */
public record Event(String device, Type type, Instant at, double deviceSeconds, String text) {
    /** The lower-case names are public. */
    public enum Type {
        CONNECTED,
        DISCONNECTED,
        REBOOT,
        SYSTEM_SERVER_RESTART,
        /** Sampling resumed after missed polls. */
        GAP,
        MARK,
        HEAP_DUMP,
        /** A log line worth keeping that is no crash. */
        LOG,
        /** An instrumented test, whose name is the text: {@code Class#method}. */
        TEST_STARTED,
        TEST_FINISHED,
        /** An app was killed, crashed or restarted, which freed what it had leaked. */
        KILL,
        /** system_server has gone, and no new one has started yet. */
        SYSTEM_SERVER_DEATH,
        /** The device runs another build. */
        FLASH,
        /** An app has another version. */
        APP_UPDATE
    }
}
