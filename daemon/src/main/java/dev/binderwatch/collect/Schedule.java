package dev.binderwatch.collect;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.schedule.CostlyCalls;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Attention.Need;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.apiguardian.api.API;

/**
 * Decides which sources a poll reads: each at its cadence, sooner on suspicion within a budget, and soon again after a
 * failure. It counts polls and knows no clock.
 */
public final class Schedule {
    /** A suspicion keeps a source read for this many polls in a row, enough to see a steep rise. */
    private static final int HOT_POLLS = 2;

    /** How many polls' worth of extra reads can be saved up. */
    private static final int SAVED_POLLS = 100;

    private static final int MAX_REST = 32;
    private static final int MAX_DOUBLINGS = 16;
    private static final int NEVER = Integer.MAX_VALUE;

    /** Magisk starts a Java process and shows a toast for each su, so the stats are then read as rarely as the state. */
    private static final int COSTLY_SU_POLLS = 20;

    /** With such a su, even a suspicion gets a read only once in this many polls. */
    private static final int COSTLY_SU_SPACING = 4;

    /** Two reads name an app, and the fastest leaks use a quarter of a table in ten polls. */
    private static final int URGENT_REGISTRIES_SPACING = 4;

    private static final Map<Need, Cadence> ANSWERS = Map.of(
            Need.OWNERS, Cadence.BINDER_STATE,
            Need.SENDERS, Cadence.BINDER_PROXIES,
            Need.SERVICE_RECORDS, Cadence.SERVICES,
            Need.OBJECTS, Cadence.MEMINFO,
            Need.REGISTRIES, Cadence.REGISTRIES,
            Need.GLOBALS, Cadence.GLOBAL_REFS);

    private final Config config;
    private final Map<Cadence, Slot> slots = new EnumMap<>(Cadence.class);
    private final CostlyCalls costly;
    private final double refill;
    private volatile boolean costlySu;
    private boolean urgent;

    /** A sawtooth that is read at a fixed beat near its own period shows as a slow rise, so the beat varies by a fifth. */
    private final SplittableRandom jitter = new SplittableRandom(0);

    private static final class Slot {
        /** Polls since the source was last asked. */
        int age = NEVER / 2;

        /** The age at which a failed read is tried again. */
        int retryAt = NEVER;

        /** Where in its range the next beat falls, from 0 to 1. */
        double phase;

        int hot;
        int rest;
        int failures;
        double budget;

        /** Half of the budget is kept for the readings that decide a warning. */
        double reserve;
    }

    public Schedule(Config config) {
        this.config = config;
        costly = new CostlyCalls(config);
        refill = config.extraReads() / 100.0;
        for (Cadence source : Cadence.values()) {
            Slot slot = new Slot();
            slot.budget = refill * SAVED_POLLS;
            slots.put(source, slot);
        }
    }

    /** Whether the JNI trace counters can raise the suspicion, so that the calls that disturb the device can be rare. */
    public void countersWork(boolean work) {
        costly.countersWork(work);
    }

    /** How many processes one read of meminfo calls into. */
    public void watching(int processes) {
        costly.watching(processes);
    }

    void costlySu(boolean isCostly) {
        costlySu = isCostly;
    }

    /** The sources to read in the next poll; with {@code everything}, all that are not switched off or held back. */
    public Set<Cadence> next(Attention attention, boolean everything) {
        costly.nextPoll(attention);
        urgent = attention.urgent();
        for (Need need : attention.needs()) {
            Cadence source = requireNonNull(ANSWERS.get(need));
            Slot slot = slot(source);
            slot.hot = Math.max(HOT_POLLS, spacing(source));
            slot.reserve = attention.urgent() ? 0 : refill * SAVED_POLLS / 2;
        }
        Set<Cadence> due = EnumSet.noneOf(Cadence.class);
        slots.forEach((source, slot) -> {
            slot.age = Math.min(NEVER / 2, slot.age + 1);
            slot.rest = Math.max(slot.rest - 1, 0);
            slot.budget = Math.min(refill * SAVED_POLLS, slot.budget + refill);
            boolean regular = !onDemand(source) && slot.age >= Math.min(slot.retryAt, beat(source, slot));
            boolean extra = slot.hot > 0
                    && slot.budget >= 1 + slot.reserve
                    && slot.age >= spacing(source)
                    && costly.allowsExtra(source);
            slot.hot = Math.max(0, slot.hot - 1);
            if (config.every(source) > 0
                    && !heldBack(source)
                    && (everything || (slot.rest == 0 && (regular || extra)))) {
                slot.budget -= regular || everything ? 0 : 1;
                costly.made(source, slot.age);
                slot.age = 0;
                slot.retryAt = NEVER;
                slot.phase = jitter.nextDouble();
                due.add(source);
            }
        });
        return due;
    }

    /** The polls between regular reads as things stand; 0 for a source that is not polled. From any thread. */
    public int every(Cadence source) {
        if (config.every(source) == 0 || onDemand(source) || heldBack(source)) {
            return 0;
        }
        if (costly.rationed(source)) {
            return costly.rationedPolls(source);
        }
        return costlySu && source == Cadence.BINDER_STATS && !config.userSet(source)
                ? COSTLY_SU_POLLS
                : config.every(source);
    }

    private int beat(Cadence source, Slot slot) {
        int every = every(source);
        int longest = every + every / 5;
        int shortest = costly.rationed(source) ? every : every - every / 5;
        return shortest + (int) (slot.phase * (longest - shortest + 1));
    }

    /** The fewest polls from one read to an extra one. */
    private int spacing(Cadence source) {
        return switch (source) {
            case REGISTRIES ->
                Math.min(config.every(source), urgent ? URGENT_REGISTRIES_SPACING : source.defaultRounds());
            case BINDER_STATE, GLOBAL_REFS -> costlySu ? COSTLY_SU_SPACING : 1;
            default -> 1;
        };
    }

    /** Whether the source is read only on suspicion and at marks. */
    @API(status = API.Status.INTERNAL)
    public boolean onDemand(Cadence source) {
        return source == Cadence.REGISTRIES && !config.userSet(source);
    }

    /** Whether gentle sampling keeps the source from being read. */
    boolean heldBack(Cadence source) {
        return costly.heldBack(source);
    }

    /** It is tried again in the next poll, then after twice as long each time, until that reaches its cadence. */
    @API(status = API.Status.INTERNAL)
    public void failed(Cadence source) {
        Slot slot = slot(source);
        slot.retryAt = 1 << slot.failures;
        slot.failures = Math.min(slot.failures + 1, MAX_DOUBLINGS);
    }

    /** A dump that timed out is still running on the device, so even a suspicion waits; each further one doubles that. */
    @API(status = API.Status.INTERNAL)
    public void overran(Cadence source) {
        Slot slot = slot(source);
        slot.rest = Math.min(MAX_REST, 2 << slot.failures) + 1;
        failed(source);
    }

    @API(status = API.Status.INTERNAL)
    public void succeeded(Cadence source) {
        slot(source).failures = 0;
    }

    /** Makes the source due in the next poll, without counting a failure. */
    @API(status = API.Status.INTERNAL)
    public void missed(Cadence source) {
        slot(source).retryAt = 0;
    }

    /** After a reconnect or a restart, every polled source is read again at once, unless it is resting. */
    public void restart() {
        slots.keySet().forEach(this::missed);
    }

    /** Android has started anew, so its earlier failures say nothing about it. */
    void forgetFailures() {
        slots.values().forEach(slot -> {
            slot.failures = 0;
            slot.rest = 0;
        });
    }

    private Slot slot(Cadence source) {
        return requireNonNull(slots.get(source));
    }
}
