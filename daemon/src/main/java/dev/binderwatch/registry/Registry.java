package dev.binderwatch.registry;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A list in system_server of what apps have registered, whose dump says which app each entry belongs to. */
public interface Registry {
    /** When a registry is read. */
    enum Polling {
        /** When another counter rises, and at marks: the dump is large, or holds ActivityManager's lock. */
        ON_SUSPICION,
        /** Regularly, at the cadence of {@code pending_intents}. */
        TOTALS,
        /** Regularly, at the cadence of {@code caps}: an app reaches the cap long before any total would stand out. */
        CAPS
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

    /** When the newest releases are asked. */
    default Polling polling() {
        return requireNonNull(command(Integer.MAX_VALUE)).polling();
    }

    /** Fixed strings for {@code grep -F} on the device. Each needed line holds one, and few other lines should. */
    List<String> grepStrings();

    /**
     * A regular expression for the lines that are needed, from their first character past the indent. The host stores no
     * other line, so it must not match what may be personal.
     */
    String neededLines();

    /** What may be stored of a needed line. */
    default String redact(String line) {
        return line;
    }

    /** How the first line of the dump can start. */
    List<String> headings();

    /** How each row starts, if that alone tells the dump where its heading is missing. */
    default @Nullable String rowStart() {
        return null;
    }

    Tally newTally();

    /** The limit on one owner's entries; null if there is none. */
    default @Nullable Resource cap() {
        return null;
    }

    /** The system's uids, which the {@link #cap} does not apply to. */
    default Set<Integer> uncappedUids() {
        return Set.of();
    }

    /** Whether the owner of that name is one of the {@link #uncappedUids}, whose rows are always named by their uid. */
    default boolean spares(String owner) {
        return uncappedUids().stream().map(Uids::unnamed).anyMatch(owner::equals);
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
