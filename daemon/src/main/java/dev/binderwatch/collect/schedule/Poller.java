package dev.binderwatch.collect.schedule;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Schedule;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.collect.device.ReadBook;
import dev.binderwatch.collect.device.ReadBook.Standing;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.health.Attempts;
import dev.binderwatch.collect.health.HealthBook;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.text.Names;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs a device's collectors, and tells the schedule and the read book how each fared. */
public final class Poller {
    private static final Collector.Obstacle GENTLE =
            new Collector.Obstacle("--gentle holds it back until there is a suspect", "Leave out --gentle to poll it");

    private final List<Collector> collectors;
    private final Config config;
    private final Schedule schedule;
    private final HealthBook health;
    private final Attempts attempts;
    private final ReadBook reads;

    public Poller(List<Collector> collectors, Config config, Schedule schedule, HealthBook health, Attempts attempts) {
        this.collectors = collectors;
        this.config = config;
        this.schedule = schedule;
        this.health = health;
        this.attempts = attempts;
        reads = new ReadBook(schedule);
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
        health.unavailable(collector.name(), obstacle);
        reads.note(collector, new Standing(outcome, obstacle.problem()), visit.watched, Map.of());
        return false;
    }

    /** Returns null unless the collector was run and failed. */
    @Nullable
    public CollectionFailure collect(Collector collector, Visit visit, boolean booting) {
        Cadence cadence = collector.cadence(visit.profile);
        if (attempts.disconnected()) {
            schedule.missed(cadence);
            reads.note(collector, new Standing(Outcome.FAILED, "the connection broke"), visit.watched, Map.of());
            return null;
        }
        CollectionFailure failure = attempts.run(collector.name(), () -> collector.collect(visit));
        Standing standing = failure == null ? Standing.READ : Standing.of(failure);
        reads.note(collector, standing, visit.watched, visit.takeProcessReads());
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

    /** Says where every source stands. {@code missing} is as for {@link ReadBook#close}. */
    public List<SourceRead> endRound(Visit visit, Map<String, String> missing) {
        return reads.close(collectors, visit, missing);
    }

    public boolean works(Set<Cadence> anyOf) {
        return collectors.stream()
                .anyMatch(source ->
                        anyOf.contains(source.cadence()) && health.is(source.name(), SourceHealth.Outcome.OK));
    }

    public void restart() {
        collectors.forEach(Collector::restart);
    }

    public void close() {
        collectors.forEach(Collector::close);
    }
}
