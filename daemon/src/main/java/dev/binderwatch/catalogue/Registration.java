package dev.binderwatch.catalogue;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One entry of {@code registrations.yaml}, whose head describes each field. */
public record Registration(
        @Nullable String callback,
        boolean general,
        @Nullable String registry,
        String register,
        String undo,
        @Nullable String undoWith,
        List<String> registerSends,
        List<String> undoSends,
        boolean replaces,
        int since) {

    /** The registering call as a developer writes it, such as {@code LocationManager.requestLocationUpdates}. */
    public String registerTitle() {
        return title(register);
    }

    /** The undoing call as a developer writes it. */
    public String undoTitle() {
        return title(undo) + (undoWith == null ? "" : "(" + undoWith + ")");
    }

    /** A method's full name without its package. A constructor is written with {@code new}. */
    public static String title(String method) {
        int dot = method.lastIndexOf('.');
        String type = method.substring(method.lastIndexOf('.', dot - 1) + 1, Math.max(0, dot))
                .replace('$', '.');
        return method.endsWith(".<init>") ? "new " + type : type + method.substring(Math.max(0, dot));
    }

    /** A method's name without its class. */
    public static String nameOf(String method) {
        return method.substring(method.lastIndexOf('.') + 1);
    }
}
