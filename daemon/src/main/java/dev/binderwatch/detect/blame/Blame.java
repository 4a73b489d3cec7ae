package dev.binderwatch.detect.blame;

import static dev.binderwatch.leak.Rises.SHARE;

import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.growth.FloorRise;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds which parts of a growing whole did the growing. Size does not count. */
public final class Blame {

    /** Of a sample, one part must have nearly all; and the sample must have the rest of that share of the whole. */
    private static final double NEARLY_ALL = 0.85;

    /** Without a history, only a clear majority of a pile is blamed. */
    public static final double MAJORITY = 0.6;

    private Blame() {}

    /** The parts that each explain a good share of the whole's growth, the largest share first. */
    public static List<Track> parts(Track whole, double from, List<Track> parts) {
        List<Map.Entry<Track, Integer>> lifts = lifts(from, parts);
        double least = SHARE * Math.max(leaderLift(whole, from), sum(lifts));
        return lifts.stream()
                .filter(lift -> lift.getValue() >= least)
                .map(Map.Entry::getKey)
                .toList();
    }

    public static @Nullable Track part(Track whole, double from, List<Track> parts) {
        List<Track> found = parts(whole, from, parts);
        return found.isEmpty() ? null : found.get(0);
    }

    /** The same for parts that are only a sample of the whole, as the dead owners that were seen alive are. */
    public static @Nullable Track sampled(Track whole, double from, List<Track> parts) {
        List<Map.Entry<Track, Integer>> lifts = lifts(from, parts);
        boolean telling = !lifts.isEmpty()
                && lifts.get(0).getValue() >= NEARLY_ALL * sum(lifts)
                && sum(lifts) >= (1 - NEARLY_ALL) * leaderLift(whole, from);
        return telling ? lifts.get(0).getKey() : part(whole, from, parts);
    }

    /** Those that rose, the most first. */
    private static List<Map.Entry<Track, Integer>> lifts(double from, List<Track> parts) {
        return parts.stream()
                .map(part -> Map.entry(part, part.lift(from)))
                .filter(lift -> lift.getValue() > 0)
                .sorted(Map.Entry.<Track, Integer>comparingByValue().reversed())
                .toList();
    }

    private static long sum(List<Map.Entry<Track, Integer>> lifts) {
        return lifts.stream().mapToLong(Map.Entry::getValue).sum();
    }

    /** Whether {@code other} rose by a good share of what {@code leader} did. */
    public static boolean follows(@Nullable Track other, Track leader, double from) {
        int lift = other == null ? 0 : other.lift(from);
        return lift > 0 && lift >= SHARE * leaderLift(leader, from);
    }

    /** The same by rates, for a series that has been read for only a part of the rise. */
    public static boolean keepsUp(@Nullable Double ratePerHour, FloorRise leader) {
        return ratePerHour != null && ratePerHour >= SHARE * leader.ratePerHour();
    }

    private static int leaderLift(Track leader, double from) {
        int lift = leader.lift(from);
        FloorRise rise = leader.growthByAnyTest();
        return lift > 0 || rise == null ? lift : rise.rise();
    }

    /** The part that makes up most of a pile, for when there is no history to tell what grew. */
    public static @Nullable Track bulk(int pile, List<Track> parts) {
        return parts.stream()
                .filter(part -> part.value() >= MAJORITY * pile)
                .max(Comparator.comparingInt(Track::value))
                .orElse(null);
    }

    /** A part's growth as seen over the whole's stretch of time, for a part that has not yet been judged to grow. */
    public static FloorRise growthOf(Track part, FloorRise whole) {

        Double rate = part.ratePerHour(whole.from());
        boolean plausible =
                rate != null && rate >= SHARE * whole.ratePerHour() && rate <= (1 + SHARE) * whole.ratePerHour();
        return new FloorRise(
                whole.from(),
                Math.max(0, part.value() - part.lift(whole.from())),
                part.value(),
                rate != null && plausible ? rate : whole.ratePerHour(),
                whole.sustained());
    }
}
