package dev.binderwatch.leak;

import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What one test made of a device's counters. This is all that differs between the commands: {@code run} tests by time,
 * {@code repeat} by rounds, {@code analyze} also by the first and the last dump, and {@code compare} by saved floors.
 *
 * <p>The defaults suit a test that gives each counter one figure. A test that knows more overrides them.
 */
public interface Rises {
    /** A part is answerable for a rise from this share of it: over a third, so that at most two parts are. */
    double SHARE = 0.35;

    /** The rises to attribute. Their order is that of the findings. */
    List<Rise> all();

    Apps apps();

    /** The series of one counter that count objects in one holder, whether they rose or not. */
    default List<SeriesKey> series(Metric metric, String holder) {
        return all().stream()
                .filter(rise -> rise.metric() == metric && rise.holder().equals(holder))
                .map(Rise::series)
                .toList();
    }

    /** The processes that may have sent the objects behind a holder's proxies, where the test can tell a {@link #sender}. */
    default List<String> processes() {
        return List.of();
    }

    /** Whether the counter was read at all on this device. */
    default boolean wasRead(Metric metric) {
        return all().stream().anyMatch(rise -> rise.metric() == metric);
    }

    /** Whether there is a reading of the series that has not been attributed yet. */
    default boolean isNew(SeriesKey series) {
        return true;
    }

    /** The parts of a whole that did its rising, the largest share first. Their size does not count. */
    default List<Rise> contributors(Rise whole, List<SeriesKey> parts) {
        return all().stream()
                .filter(part -> parts.contains(part.series()) && part.objects() >= SHARE * whole.objects())
                .sorted(Comparator.comparingDouble(Rise::objects).reversed())
                .toList();
    }

    /** The series that rose along with another. Unlike parts, they may all count the same objects. */
    default List<Rise> along(Rise leader, List<SeriesKey> others) {
        return contributors(leader, others);
    }

    /** The one series that counts the same objects as a rise, if it can be told from all the others. */
    default Optional<Rise> counterpart(Rise rise, List<SeriesKey> candidates) {
        List<Rise> near = along(rise, candidates).stream()
                .filter(other -> SHARE * other.objects() <= rise.objects())
                .toList();
        return near.size() == 1 ? Optional.of(near.get(0)) : Optional.empty();
    }

    /** Of the rows that count calls since boot, the one whose every call left an object of this rise. */
    default Optional<Rise> caller(Rise ownBinders, List<SeriesKey> calls) {
        return Optional.empty();
    }

    /** Of other processes' own Binders, those that are the objects behind a holder's proxies. */
    default Optional<Rise> sender(Rise proxies, List<SeriesKey> ownBinders) {
        return Optional.empty();
    }

    /** Whether a whole's rise may decide that of a part, rather than the part's own readings. */
    default boolean decides(Rise whole, SeriesKey part) {
        return true;
    }

    /** Whether a total says something that its parts do not, and is more than their unrelated load. */
    default boolean standsAlone(Rise total, List<SeriesKey> parts) {
        return contributors(total, parts).isEmpty();
    }

    /** Whether the proxies pile up although their owner's processes come and go. */
    default boolean outlivesOwner(Rise proxies) {
        return false;
    }

    /** Whether Activities pile up in the process along with a rise. */
    default boolean keepsActivities(Rise rise, String process) {
        return !along(rise, List.of(SeriesKey.of(Metric.ACTIVITIES, process))).isEmpty();
    }

    /** The process that runs a service. */
    default String hostOf(String component) {
        return component.replaceFirst("/.*", "");
    }

    /** The new rises of some counters, in the order of the counters. */
    default Stream<Rise> newOf(Metric... metrics) {
        return Stream.of(metrics)
                .flatMap(metric -> all().stream().filter(rise -> rise.metric() == metric && isNew(rise.series())));
    }

    /** What the test says of the series by itself. */
    default Optional<Rise> of(SeriesKey series) {
        return all().stream().filter(rise -> rise.series().equals(series)).findFirst();
    }
}
