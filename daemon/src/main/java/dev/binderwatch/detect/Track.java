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
    private static final double CLOSING_SECONDS = 1_800;

    final SeriesKey key;
    final Trend trend = new Trend();

    @Nullable
    Integer holderPid;

    @Nullable
    Growth growth;

    /** When it was last large enough to follow. */
    double lastLarge;

    /** How far it must climb for a quick rise to be believed. */
    private int surge;

    private final Novelty novelty = new Novelty();
    private @Nullable Growth creep;
    private double creepCheckedAt;

    @JsonCreator
    Track(@JsonProperty("key") SeriesKey key) {
        this.key = key;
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

    /** Whether it is climbing towards the size at which it would be believed, so that the next readings decide. */
    boolean closingIn(double now) {
        return surge > 0
                && (growth == null || !growth.sustained())
                && now - novelty.noticedAt < CLOSING_SECONDS
                && trend.riseSince(now - 3 * CLOSING_SECONDS) > surge / 2;
    }

    void judge(int surge, int start) {
        this.surge = surge;
        if (trend.lastTime() - creepCheckedAt >= CREEP_EVERY_SECONDS || (creep != null && value() < creep.floor())) {
            creepCheckedAt = trend.lastTime();
            creep = Trends.creep(trend);
        }
        Growth continued = growth != null && growth.sustained() ? Trends.continued(trend, growth) : null;
        Growth best = longer(longer(continued, creep), Trends.surge(trend, surge));
        growth = best != null || start == 0 ? best : Trends.start(trend, start);
    }

    /** The longer stretch gives the truer rate, unless the leak has since become much faster. */
    private static @Nullable Growth longer(@Nullable Growth one, @Nullable Growth other) {
        if (one == null || other == null) {
            return one != null ? one : other;
        }
        Growth earlier = one.from() <= other.from() ? one : other;
        Growth later = one.from() <= other.from() ? other : one;
        return later.ratePerHour() > 2.5 * earlier.ratePerHour() ? later : earlier;
    }

    /** Whether the last reading is worth a look at the costly sources. A known leak is looked into ever more seldom. */
    boolean standsOut(int margin) {
        return novelty.strikes(
                trend,
                growth != null && growth.sustained()
                        ? Math.max(margin, (growth.floor() - growth.baseline()) / 10)
                        : margin);
    }
}
