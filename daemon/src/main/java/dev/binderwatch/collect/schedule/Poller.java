package dev.binderwatch.collect.schedule;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Schedule;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.collect.device.ReadResult;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.health.Attempts;
import dev.binderwatch.collect.health.SourceStates;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.text.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs a device's collectors, and tells the schedule and the sources' states how each fared. */
public final class Poller {
    private static final Collector.Obstacle GENTLE =
            new Collector.Obstacle("--gentle holds it back until there is a suspect", "Leave out --gentle to poll it");

    private final List<Collector> collectors;
    private final Config config;
    private final Schedule schedule;
    private final SourceStates states;
    private final Attempts attempts;

    public Poller(
            List<Collector> collectors, Config config, Schedule schedule, SourceStates states, Attempts attempts) {
        this.collectors = collectors;
        this.config = config;
        this.schedule = schedule;
        this.states = states;
        this.attempts = attempts;
    }

    /** The collectors that are due and can be used. Of each that cannot, the reason is noted. */
    public List<Collector> ready(Visit visit, Set<Cadence> due, Predicate<Cadence> heldBack) {
        return collectors.stream()
                .filter(collector ->
                        usable(collector, visit, heldBack) && due.contains(collector.cadence(visit.profile)))
                .toList();
    }

    private boolean usable(Collector collector, Visit visit, Predicate<Cadence> heldBack) {
        Cadence cadence = collector.cadence();
        if (config.every(cadence) == 0) {
            String fix = "Set every." + Names.of(cadence) + " in the config";
            return setAside(collector, visit, Outcome.OFF, new Collector.Obstacle("it is switched off", fix));
        }
        Collector.Obstacle obstacle = collector.obstacle(visit.profile, config);
        if (obstacle != null) {
            return setAside(collector, visit, Outcome.UNAVAILABLE, obstacle);
        }
        return !heldBack.test(cadence) || setAside(collector, visit, Outcome.HELD_BACK, GENTLE);
    }

    private boolean setAside(Collector collector, Visit visit, Outcome outcome, Collector.Obstacle obstacle) {
        states.setAside(collector.name(), outcome, obstacle);
        noteProcesses(collector, visit);
        return false;
    }

    private void noteProcesses(Collector collector, Visit visit) {
        if (collector.perProcess()) {
            states.ofProcesses(collector.name(), visit.watched, visit.takeProcessReads());
        }
    }

    /** Returns null unless the collector was run and failed. */
    @Nullable
    public CollectionFailure collect(Collector collector, Visit visit, boolean booting) {
        Cadence cadence = collector.cadence(visit.profile);
        if (attempts.disconnected()) {
            schedule.missed(cadence);
            states.missed(collector.name(), "the connection broke");
            noteProcesses(collector, visit);
            return null;
        }
        CollectionFailure failure = attempts.run(collector.name(), () -> collector.collect(visit));
        noteProcesses(collector, visit);
        if (failure == null) {
            schedule.succeeded(cadence);
        } else if (failure.kind() == Cause.OVERRAN || failure.kind() == Cause.DISCONNECTED) {
            // A read that breaks the connection every time must not keep the sources after it from their turn.
            schedule.overran(cadence);
        } else if (booting) {
            schedule.missed(cadence);
        } else if (failure.kind() != Cause.UNAVAILABLE) {
            schedule.failed(cadence);
        }
        return failure;
    }

    /**
     * Ends a poll, and says where every source stands.
     *
     * @param missing the named processes that have never been seen running, each with words for that
     */
    public List<SourceRead> endPoll(Visit visit, Map<String, String> missing) {
        List<SourceRead> reads = new ArrayList<>();
        for (Collector source : collectors) {
            String name = source.name();
            Cadence cadence = source.cadence(visit.profile);
            boolean onDemand = schedule.onDemand(cadence);
            reads.add(read(name, cadence, null, states.current(name, null, onDemand)));
            for (String process : source.perProcess() ? visit.watched : List.<String>of()) {
                // A misspelt name shows also while meminfo is off or not due.
                ReadResult result = cadence == Cadence.MEMINFO && missing.containsKey(process)
                        ? new ReadResult(Outcome.NOT_RUNNING, missing.get(process))
                        : states.current(name, process, onDemand);
                reads.add(read(name, cadence, process, result));
            }
            states.endPoll(name, visit.watched, onDemand);
        }
        return reads;
    }

    private SourceRead read(String source, Cadence cadence, @Nullable String process, ReadResult result) {
        return new SourceRead(source, cadence, process, result.outcome(), result.why(), schedule.every(cadence));
    }

    public boolean works(Set<Cadence> anyOf) {
        return collectors.stream().anyMatch(source -> anyOf.contains(source.cadence()) && states.works(source.name()));
    }

    public void restart() {
        collectors.forEach(Collector::restart);
    }

    public void close() {
        collectors.forEach(Collector::close);
    }
}
