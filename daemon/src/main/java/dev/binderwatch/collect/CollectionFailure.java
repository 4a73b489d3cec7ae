package dev.binderwatch.collect;

import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A read that gave nothing to trust. It is never a zero. */
public final class CollectionFailure extends Exception {
    private static final long serialVersionUID = 1;

    /** What went wrong, as far as it changes what happens next. */
    public enum Cause {
        /** The connection broke, so nothing more can be read in this poll. */
        DISCONNECTED,
        /** The device may still be working on it, so it must not be asked again at once. */
        OVERRAN,
        /** The device has no such command or service, or denies it. */
        UNAVAILABLE,
        BAD_OUTPUT,
        /** A file is missing, or not readable by this user. */
        DENIED,
        /** The output is in a format that no parser knows. */
        UNRECOGNISED,
        /** The process runs no Java, so the source has nothing to say of it. */
        NATIVE_PROCESS,
        /** Asking again could harm the device, so nothing was sent. */
        GIVEN_UP,
        /** Our own code threw while reading it. */
        BUG
    }

    private final Cause kind;
    private final byte[] output;
    private final @Nullable String fix;

    private CollectionFailure(Cause kind, String message, byte[] output, @Nullable String fix) {
        super(message);
        this.kind = kind;
        this.output = output;
        this.fix = fix;
    }

    @API(status = API.Status.INTERNAL)
    public CollectionFailure(Cause kind, String message, byte[] output) {
        this(kind, message, output, null);
    }

    /** For a failure that needs other advice than its kind's. */
    @API(status = API.Status.INTERNAL)
    public CollectionFailure(Cause kind, String message, String fix) {
        this(kind, message, new byte[0], fix);
    }

    @API(status = API.Status.INTERNAL)
    public CollectionFailure(Cause kind, String message) {
        this(kind, message, new byte[0]);
    }

    public Cause kind() {
        return kind;
    }

    @API(status = API.Status.INTERNAL)
    public byte[] output() {
        return output;
    }

    /** What the user can do about it; null if the usual advice for its kind holds. */
    @API(status = API.Status.INTERNAL)
    public @Nullable String fix() {
        return fix;
    }
}
