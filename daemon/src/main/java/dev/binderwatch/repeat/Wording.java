package dev.binderwatch.repeat;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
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
    static String leftBehind(Suspect leak) {
        double rate = leak.main.perRound();
        SeriesKey key = leak.main.key();
        String uid = key.metric() == Metric.UID_PROXIES ? "uid " + key.subject() : null;
        String owner = leak.culprit != null ? leak.culprit : uid;
        String of = owner == null ? "" : " of " + owner;
        String type = leak.subject == null ? "" : " (" + leak.subject + ")";
        String in = " in " + leak.holder();
        Leak counted = Counters.leak(key);
        // Calls since boot are blamed only where each leaves a Binder.
        String objects = counted == null
                ? count(rate, "Binder object", "Binder objects")
                : count(rate, counted.one(), counted.many());
        return switch (leak.kind) {
            case DEAD_PROXIES -> objects + " of " + (owner == null ? "a dead process" : "dead " + owner) + type + in;
            case BINDER_CYCLE ->
                objects + of + type + in + ", and proxies the other way, as in a cycle that neither collector can free";
            case CONNECTION_GROWTH -> objects + of + (leak.subject == null ? "" : " to " + leak.subject) + in;
            case STUCK_DESTROYING -> objects + " of " + leak.subject + " stuck destroying" + in;
            case REGISTRY_GROWTH -> objects + of + " among the " + key.subject().replace('_', ' ') + in;
            case LOCAL_BINDER_GROWTH -> objects + " of its own" + in;
            case GLOBAL_REF_GROWTH -> objects + in;
            default -> objects + of + type + in;
        };
    }

    private static String count(double rate, String one, String many) {
        return number(rate) + " " + (rounded(rate) == 1 ? one : many);
    }
}
