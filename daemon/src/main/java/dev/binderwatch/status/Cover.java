package dev.binderwatch.status;

import dev.binderwatch.text.Units;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * How well a run saw one thing that can leak, or one process that the user named. Its JSON form is public.
 *
 * @param name {@code proxies}, {@code services}, {@code references}, or the process
 * @param share of the run, from 0 to 1, in which the worst of its sources was read on schedule; for a process,
 *     only the time between readings that can be compared counts
 * @param sources those that the device offers for it
 * @param why what kept it from being read; null if nothing did but the device's own absence
 * @param detectablePerHour for a process in a verdict, the slowest leak that its lives would have shown; else null
 */
public record Cover(
        String name,
        Type type,
        State state,
        double share,
        List<String> sources,
        @Nullable String why,
        @Nullable Double detectablePerHour) {

    public Cover {
        sources = List.copyOf(sources);
    }

    public Cover(String name, Type type, State state, double share, List<String> sources, @Nullable String why) {
        this(name, type, state, share, sources, why, null);
    }

    @API(status = API.Status.INTERNAL)
    public Cover withDetectable(@Nullable Double perHour) {
        return new Cover(name, type, state, share, sources, why, perHour);
    }

    /** What the name stands for. */
    public enum Type {
        THING,
        PROCESS
    }

    /** What it means for the verdict. */
    public enum State {
        COVERED,
        /** The device offers it, but too little was read, so the run cannot pass. */
        UNSEEN,
        /** Every source for it is switched off or unavailable. That does not block a pass. */
        NOT_COVERED
    }

    /** Something that has sources, judged by its share. */
    public static Cover of(String name, Type type, double share, List<String> sources, @Nullable String why) {
        return new Cover(name, type, share < Verdict.MIN_COVERAGE ? State.UNSEEN : State.COVERED, share, sources, why);
    }

    public static Cover none(String name, Type type, String why) {
        return new Cover(name, type, State.NOT_COVERED, 0, List.of(), why);
    }

    /** A process may stop and start with the test, so a low share of its own does not make it unseen. */
    Cover scaled(double factor) {
        boolean tooLittle = (type == Type.PROCESS ? factor : share * factor) < Verdict.MIN_COVERAGE;
        return new Cover(
                name, type, state == State.COVERED && tooLittle ? State.UNSEEN : state, share * factor, sources, why);
    }

    /** Its name in a sentence. */
    public String title() {
        return type == Type.PROCESS
                ? name
                : switch (name) {
                    case "proxies" -> "Binder proxies";
                    case "services" -> "service bindings";
                    case "references" -> "JNI references";
                    default -> name;
                };
    }

    /** Its state in words, without its name. */
    public String describe() {
        return switch (state) {
            case COVERED -> "covered for " + Units.percent(share) + " by " + String.join(", ", sources);
            case UNSEEN ->
                (share == 0 ? "never seen" : "seen for only " + Units.percent(share) + " of the run")
                        + (why == null ? "" : ": " + why);
            case NOT_COVERED -> "not covered: " + why;
        };
    }
}
