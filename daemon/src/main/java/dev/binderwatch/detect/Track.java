package dev.binderwatch.detect;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.trend.Growth;
import dev.binderwatch.trend.Trend;
import dev.binderwatch.trend.Trends;
import org.jspecify.annotations.Nullable;

/** One series during one life of the process that holds its objects. */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
final class Track {
    private static final double CREEP_EVERY_SECONDS = 600;

    final SeriesKey key;
    final Trend trend = new Trend();

    @Nullable
    Integer holderPid;

    @Nullable
    Growth growth;

    /** When it was last large enough to follow. */
    double lastLarge;

    /** The level at which it last drew attention. */
    int noticed;

    private int first = -1;
    private @Nullable Growth creep;
    private double creepCheckedAt;

    @JsonCreator
    Track(@JsonProperty("key") SeriesKey key) {
        this.key = key;
    }

    void add(double seconds, int value) {
        if (first < 0) {
            first = value;
            noticed = value;
        }
        trend.add(seconds, value);
    }

    int value() {
        return trend.last();
    }

    /** The process whose table this series counts. */
    String holder() {
        return holderOf(key);
    }

    static String holderOf(SeriesKey key) {
        return switch (key.metric()) {
            case UID_PROXIES, CLIENT_CONNECTIONS, DESTROYING_RECORDS -> ProcessInfo.SYSTEM_SERVER;
            default -> key.process();
        };
    }

    void judge(int surge, int start) {
        if (trend.lastTime() - creepCheckedAt >= CREEP_EVERY_SECONDS || (creep != null && value() < creep.floor())) {
            creepCheckedAt = trend.lastTime();
            creep = Trends.creep(trend);
        }
        Growth surging = Trends.surge(trend, surge);
        // The longer stretch gives the truer rate, unless the leak has since become much faster.
        boolean creepServes = creep != null
                && (surging == null
                        || (creep.from() < surging.from() && surging.ratePerHour() < 2 * creep.ratePerHour()));
        growth = creepServes ? creep : surging != null ? surging : start > 0 ? Trends.start(trend, start) : null;
    }

    /**
     * Whether it has climbed by {@code margin} above every level that was looked into before. A sawtooth does so only
     * once, and a long leak ever more seldom.
     */
    boolean reachesNewHeight(int margin) {
        if (value() < noticed + Math.max(margin, (noticed - first) / 10)) {
            return false;
        }
        noticed = value();
        return true;
    }
}
