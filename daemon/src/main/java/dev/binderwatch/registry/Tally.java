package dev.binderwatch.registry;

import dev.binderwatch.snapshot.RegistryRow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Counts one dump of a registry. It gets the lines after the heading, without their indent. */
public interface Tally {
    /** Gets the heading first, if the dump has one. */
    default void heading(String line) {}

    /** Returns false if the line is no longer part of the dump. */
    boolean accept(String line);

    /** Null if nothing was understood. */
    @Nullable
    List<RegistryRow> rows();

    /** What shows that the dump is cut, if anything does. It never quotes the dump. */
    default @Nullable String cut() {
        return null;
    }

    /** Whether a whole dump can end with this line, which has no line end and so may be only the start of one. */
    default boolean canEndWith(String line) {
        return true;
    }

    /** Signs of a cut that a filtered dump also has, and which an end marker therefore overrules. */
    default @Nullable String likelyCut() {
        return null;
    }
}
