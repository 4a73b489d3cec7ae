package dev.binderwatch.parse;

import dev.binderwatch.parse.logs.LoggedCount;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the dumps of one {@link Moment}. */
final class MomentBuilder {
    final Set<Source> sources = EnumSet.noneOf(Source.class);
    final Set<String> cuts = new LinkedHashSet<>();
    private Snapshot all = Snapshot.EMPTY;
    private Snapshot whole = Snapshot.EMPTY;
    private TimeLines time = TimeLines.NONE;

    /** Whether a dump repeats one of this moment, and so starts the next. */
    boolean isRepeatedBy(Snapshot dump, TimeLines dumpTime) {
        // A restarted app has a new pid. Under one header, the same name is that of another Android user's process.
        boolean restarted = !Objects.equals(dumpTime.realtime(), time.realtime())
                && !Collections.disjoint(processNames(all), processNames(dump));
        return restarted || Moment.overlap(all, dump) || (all.processes() != null && dump.processes() != null);
    }

    private static List<String> processNames(Snapshot snapshot) {
        return snapshot.objects().values().stream().map(ObjectCounts::process).toList();
    }

    void add(Source source, Snapshot dump, boolean cut, TimeLines dumpTime) {
        sources.add(source);
        all = all.with(dump);
        whole = cut ? whole : whole.with(dump);
        // The first dump of a moment may stand above that moment's date line, so the last dump's time is used.
        time = dumpTime;
    }

    /** {@code rest} is what the log and a bugreport's header add. */
    Moment build(
            Snapshot rest,
            List<LoggedCount> logged,
            @Nullable String refusal,
            String firstLine,
            @Nullable Long takenAt) {
        return new Moment(
                new Parsed(
                        all.with(rest),
                        whole.with(rest),
                        sources,
                        List.copyOf(cuts),
                        refusal,
                        firstLine,
                        takenAt != null ? takenAt : time.date()),
                time.realtime(),
                logged);
    }
}
