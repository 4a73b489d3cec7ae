package dev.binderwatch.repeat;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.LeakType;
import dev.binderwatch.leak.Leak;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** What a round leaves behind, in words. */
public final class Wording {
    private Wording() {}

    /** A slope to the digits that it can bear: two decimals below one a round, one above. */
    static double rounded(double perRound) {
        return BigDecimal.valueOf(perRound)
                .setScale(perRound < 0.95 ? 2 : 1, RoundingMode.HALF_UP)
                .doubleValue();
    }

    public static String number(double perRound) {
        return BigDecimal.valueOf(rounded(perRound)).stripTrailingZeros().toPlainString();
    }

    /** Such as {@code 1 proxy of com.demo (IListener) in system_server}. */
    static String leftBehind(Leak leak) {
        String owner = leak.isKeptByActivities() ? null : leak.owner();
        String of = owner == null ? "" : " of " + owner;
        String type = leak.subject() == null ? "" : " (" + leak.subject() + ")";
        String in = " in " + leak.holder();
        LeakType counted = requireNonNull(Counters.leak(leak.rise().series()));
        String objects = count(leak.rise().objects(), counted.one(), counted.many());
        return switch (leak.kind()) {
            case DEAD_PROXIES -> objects + " of " + (owner == null ? "a dead process" : "dead " + owner) + type + in;
            case BINDER_CYCLE ->
                objects + of + type + in + ", and proxies the other way, as in a cycle that neither collector can free";
            case CONNECTION_GROWTH -> objects + of + (leak.subject() == null ? "" : " to " + leak.subject()) + in;
            case STUCK_DESTROYING -> objects + " of " + leak.subject() + " stuck destroying" + in;
            case REGISTRY_GROWTH ->
                objects + of + " among the " + requireNonNull(leak.subject()).replace('_', ' ') + in;
            case LOCAL_BINDER_GROWTH -> objects + " of its own" + in;
            case GLOBAL_REF_GROWTH -> objects + in;
            default -> objects + of + type + in;
        };
    }

    private static String count(double rate, String one, String many) {
        return number(rate) + " " + (rounded(rate) == 1 ? one : many);
    }
}
