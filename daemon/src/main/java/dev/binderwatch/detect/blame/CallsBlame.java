package dev.binderwatch.detect.blame;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.growth.FloorRise;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds whose calls explain a rise of system_server's own Binders. Calls since boot rise on a healthy phone too, so
 * they are blamed only where they fit the rise and nothing that is counted does.
 */
final class CallsBlame {
    /** A leaked call leaves one object, so the two rates must agree to within this factor. */
    private static final double SAME_RATE = 1.25;

    /** A caller that had this share of its pace before the rise did not start it. */
    private static final double EARLIER_PACE = 0.5;

    /** A counter that was followed for this share of its rise before that began was seen not to rise. */
    private static final double SEEN_BEFORE = 0.25;

    /** A session is no proxy, and is in no list. */
    private static final List<Metric> RIVALS = List.of(
            Metric.REGISTRY_ENTRIES,
            Metric.DESTROYING_RECORDS,
            Metric.PROXY_BINDERS,
            Metric.TRACED_PROXIES,
            Metric.UID_PROXIES,
            Metric.EDGE_REFS);

    private CallsBlame() {}

    /** The one of {@code callers}, the rows of one registry, that fits; null if another comes near enough to be mistaken for it. */
    static @Nullable Track find(Observation poll, List<Track> callers, Track counter, FloorRise rise) {
        Track locals = poll.tracks().get(Metric.LOCAL_BINDERS, SYSTEM_SERVER);
        boolean areBinders =
                locals == null || locals.readingsSince(rise.from()) < 2 || Blame.follows(locals, counter, rise.from());
        List<Track> near = callers.stream()
                .filter(calls ->
                        mismatch(calls, rise) <= SAME_RATE * SAME_RATE && !calledHarmlessly(poll, calls, counter, rise))
                .toList();
        boolean oneFits = near.size() == 1 && mismatch(near.get(0), rise) <= SAME_RATE;
        return oneFits && areBinders && !hasRival(poll, callers, counter, rise) ? near.get(0) : null;
    }

    /** The factor between the two rates. */
    private static double mismatch(Track calls, FloorRise rise) {
        double ratio = rate(calls, rise) / rise.ratePerHour();
        return ratio > 0 ? Math.max(ratio, 1 / ratio) : Double.POSITIVE_INFINITY;
    }

    private static double rate(Track calls, FloorRise rise) {
        return Objects.requireNonNullElse(calls.ratePerHour(rise.from()), 0.0);
    }

    /**
     * Whether it was calling like this before the rise, while the counter was seen not to rise or had fewer objects
     * than it had made calls. The rows are seldom read that early, but a count since boot tells.
     */
    private static boolean calledHarmlessly(Observation poll, Track calls, Track counter, FloorRise rise) {
        Double uptime = poll.snapshot().uptimeSeconds();
        // An app's death frees its sessions and leaves its calls.
        boolean died = poll.identities().lives().restartsSince(calls.key.process(), Double.NEGATIVE_INFINITY) > 1;
        if (uptime == null || died) {
            return false;
        }
        double rate = rate(calls, rise);
        double earlierCalls = calls.value() - rate * (calls.lastTime() - rise.from()) / 3_600;
        double earlierHours = (uptime - (poll.now() - rise.from())) / 3_600;
        boolean seenLevel = rise.from() - counter.firstTime() > SEEN_BEFORE * (poll.now() - rise.from());
        return (seenLevel || earlierCalls > rise.baseline()) && earlierCalls >= EARLIER_PACE * rate * earlierHours;
    }

    private static boolean hasRival(Observation poll, List<Track> callers, Track counter, FloorRise rise) {
        return RIVALS.stream()
                .flatMap(metric -> poll.tracks().of(metric, SYSTEM_SERVER).stream())
                .anyMatch(other -> !callers.contains(other) && Blame.follows(other, counter, rise.from()));
    }
}
