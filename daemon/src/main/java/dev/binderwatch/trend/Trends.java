package dev.binderwatch.trend;

import dev.binderwatch.growth.FloorAnalysis;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Load;
import dev.binderwatch.growth.Measures;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.growth.TestedRise;
import org.jspecify.annotations.Nullable;

/**
 * Questions to the one growth test.
 *
 * @deprecated give snapshots to {@code dev.binderwatch.detect.Diagnosis}, which judges every counter.
 */
@Deprecated
public final class Trends {
    /** The longest sawtooth period that must not be taken for a leak. */
    public static final double LONGEST_TOOTH = 2 * Parameters.HOUR;

    /** These questions name no limit, so the load is that of one uid's proxies. */
    private static final int USUAL_LOAD = 1_200;

    private Trends() {}

    /** A steady climb of at least {@code objects}, however quick. */
    public static @Nullable Growth surge(Trend trend, int objects) {
        FloorRise climb = judge(trend, objects, null);
        return climb != null && climb.sustained() && climb.rise() >= objects - 1 ? growth(climb, true) : null;
    }

    /** The same, as a hint that is not yet believed. */
    public static @Nullable Growth start(Trend trend, int objects) {
        FloorRise climb = judge(trend, objects, null);
        return climb != null && climb.rise() >= objects - 1 ? growth(climb, false) : null;
    }

    /** For a pile that is a leak by its size alone: the rate at which its larger part came, if that was seen. */
    public static @Nullable Growth rough(Trend trend) {
        return leak(Measures.pileUp(trend.series));
    }

    /** Growth that was established goes on for as long as the floor keeps rising. */
    public static @Nullable Growth continued(Trend trend, Growth known) {
        return leak(judge(
                trend,
                USUAL_LOAD,
                new FloorRise(known.from(), known.baseline(), known.floor(), known.ratePerHour(), true)));
    }

    /** A floor that has risen for hours, by more than it wanders and without levelling off. */
    public static @Nullable Growth creep(Trend trend) {
        Growth growth = leak(judge(trend, USUAL_LOAD, null));
        return growth != null && trend.lastTime() - growth.from() > Parameters.LONGEST_RAMP ? growth : null;
    }

    private static @Nullable FloorRise judge(Trend trend, int load, @Nullable FloorRise known) {
        TestedRise judgement = FloorAnalysis.judge(trend.series, Load.of(load, load), known);
        return judgement == null ? null : judgement.climb();
    }

    private static @Nullable Growth leak(@Nullable FloorRise climb) {
        return climb != null && climb.sustained() ? growth(climb, true) : null;
    }

    private static Growth growth(FloorRise climb, boolean sustained) {
        return new Growth(climb.from(), climb.baseline(), climb.floor(), climb.ratePerHour(), sustained);
    }
}
