package dev.binderwatch.counter;

import dev.binderwatch.finding.SeriesKey;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Everything that binderwatch knows about one kind of counter. {@link Counters} has an entry for each.
 *
 * @param source the source that reads it, by its name in the config
 * @param title names one series of it for a reader
 * @param export how Prometheus sees it; null for a counter with too many series to export
 * @param leak what its growth means; null for a counter that only explains others
 */
public record Counter(
        String source,
        Names names,
        Tracking tracking,
        InRounds inRounds,
        Function<SeriesKey, String> title,
        @Nullable Export export,
        @Nullable LeakType leak) {

    /** What the two names of a {@link SeriesKey} stand for, and so who holds the objects and who owns them. */
    public enum Names {
        /** The process holds the objects. A subject, if there is one, says which of its objects are counted. */
        HOLDER,
        /** The process holds the objects, and the subject owns them. */
        HOLDER_AND_OWNER,
        /** The process owns the objects, and system_server holds them. */
        OWNER_IN_SYSTEM_SERVER,
        /** system_server holds the objects, and the subject says what they are. */
        SUBJECT_IN_SYSTEM_SERVER,
        /** A figure of the whole device. */
        DEVICE
    }

    /** Which series of a counter are followed over time, and how one ends. */
    public enum Tracking {
        NONE,
        /** One dump lists every series, so one that is missing is zero. Only those that are not small are followed. */
        LISTED,
        /** Each process is read by itself, so a series that is missing was not read. It ends with its process. */
        PER_PROCESS,
        /** The same, for a counter that so many processes report that the small ones are not followed. */
        PER_PROCESS_IF_LARGE;

        public boolean endsWithProcess() {
            return this == PER_PROCESS || this == PER_PROCESS_IF_LARGE;
        }
    }

    /** When {@code repeat} can compare a counter's readings from round to round. */
    public enum InRounds {
        /** Never: it is an age, a limit, or a sum of other counters. */
        LEFT_OUT,
        /** Always: it counts records, which garbage does not keep. */
        EXACT,
        /** After the holder has collected its garbage, which is when a released proxy goes. */
        AFTER_HOLDER_COLLECTS,
        /** After every process has, since any of them may hold a released proxy of these objects. */
        AFTER_ALL_COLLECT,
        /** Only roughly: a trace counter is written at every 17th change, and a thread dump counts empty slots. */
        ROUGHLY
    }

    /**
     * A counter as a Prometheus gauge.
     *
     * @param name without the prefix that all our metrics have
     * @param labels for one series: name, value, name, value
     */
    public record Export(String name, String help, Function<SeriesKey, List<String>> labels) {}
}
