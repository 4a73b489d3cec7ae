package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Schedule;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.text.Printable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers from poll to poll where each source stands, as a whole and for each watched process. */
public final class ReadBook {
    private final Schedule schedule;
    private final Map<Key, Standing> standings = new HashMap<>();

    private record Key(Collector source, @Nullable String process) {}

    /** How the last attempt ended. */
    public record Standing(Outcome outcome, @Nullable String why) {
        public static final Standing READ = new Standing(Outcome.READ, null);
        static final Standing WAITING = new Standing(Outcome.WAITING, null);

        public static Standing of(CollectionFailure failure) {
            return new Standing(
                    failure.kind() == CollectionFailure.Cause.UNAVAILABLE ? Outcome.UNAVAILABLE : Outcome.FAILED,
                    Printable.line(String.valueOf(failure.getMessage())));
        }
    }

    public ReadBook(Schedule schedule) {
        this.schedule = schedule;
    }

    /** Notes an attempt. A process that it did not get to shares the fate of the source. */
    public void note(Collector source, Standing whole, List<String> watched, Map<String, Standing> processes) {
        standings.put(new Key(source, null), whole);
        for (String process : source.perProcess() ? watched : List.<String>of()) {
            standings.put(new Key(source, process), processes.getOrDefault(process, whole));
        }
    }

    /**
     * Ends a poll, and says where everything stands.
     *
     * @param missing the named processes that have never been seen running, each with words for that
     */
    public List<SourceRead> close(List<Collector> sources, Visit visit, Map<String, String> missing) {
        List<SourceRead> reads = new ArrayList<>();
        for (Collector source : sources) {
            Cadence cadence = source.cadence(visit.profile);
            reads.add(read(source, cadence, null, standing(source, null)));
            for (String process : source.perProcess() ? visit.watched : List.<String>of()) {
                // A misspelt name shows also while meminfo is off or not due.
                Standing standing = cadence == Cadence.MEMINFO && missing.containsKey(process)
                        ? new Standing(Outcome.NOT_RUNNING, missing.get(process))
                        : standing(source, process);
                reads.add(read(source, cadence, process, standing));
            }
        }
        standings.entrySet().removeIf(entry -> !lasts(entry.getKey(), entry.getValue(), visit));
        return reads;
    }

    /** Nothing is owed by a source that is only read on demand. Being off is noted afresh in each poll. */
    private boolean lasts(Key key, Standing standing, Visit visit) {
        return (key.process() == null || visit.watched.contains(key.process()))
                && switch (standing.outcome()) {
                    case READ, WAITING, OFF, HELD_BACK -> false;
                    case FAILED -> !schedule.onDemand(key.source().cadence(visit.profile));
                    case NOT_RUNNING, UNAVAILABLE -> true;
                };
    }

    private Standing standing(Collector source, @Nullable String process) {
        return standings.getOrDefault(new Key(source, process), Standing.WAITING);
    }

    private SourceRead read(Collector source, Cadence cadence, @Nullable String process, Standing standing) {
        return new SourceRead(
                source.name(), cadence, process, standing.outcome(), standing.why(), schedule.every(cadence));
    }
}
