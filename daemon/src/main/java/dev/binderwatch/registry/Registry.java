package dev.binderwatch.registry;

import dev.binderwatch.finding.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A list in system_server whose entries each hold a Binder, and whose dump says which app they belong to. */
public interface Registry {
    /** When a registry is read. */
    enum Polling {
        /** When another counter rises, and at marks: the dump is large, or holds ActivityManager's lock. */
        ON_SUSPICION,
        /** Regularly, at the cadence of {@code pending_intents}. */
        TOTALS
    }

    /**
     * How one release is asked.
     *
     * @param dumpsys the arguments to dumpsys
     */
    record Command(String dumpsys, Polling polling) {}

    /** The name in JSON, metrics and findings. */
    String name();

    /** Null where that release's dump names no owners. */
    @Nullable
    Command command(int sdk);

    /** Fixed strings for {@code grep -F} on the device. Each needed line holds one, and few other lines should. */
    List<String> grepStrings();

    /**
     * A regular expression for the lines that are needed, from their first character past the indent. The host stores no
     * other line, so it must not match what may be personal.
     */
    String neededLines();

    /** How the first line of the dump can start. */
    List<String> headings();

    Tally newTally();

    /** The limit on one owner's entries; null if there is none. */
    default @Nullable Resource cap() {
        return null;
    }

    /** How many entries of one app are a leak by their number alone. */
    int pile();

    /** Whether the rows are the top callers' calls since boot rather than live entries, and so can only explain growth. */
    default boolean countsCalls() {
        return false;
    }

    /** Whether an entry stays listed while any process holds a proxy of it, even one that is garbage. */
    default boolean keptByGarbage() {
        return false;
    }

    /** Whether the list can show a leak. One that cannot is read only when the user sets {@code every.registries}. */
    default boolean readByDefault() {
        return true;
    }

    /** What a leaking app does, to follow its name in a sentence. */
    String habit();

    String advice();
}
