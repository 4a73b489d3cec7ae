package dev.binderwatch.collect.sources;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.Source;

/** Refs, nodes and buffers per process. It runs no code in them and does not grow with a leak, so it is read at every poll. */
public final class KernelStatsCollector extends KernelCollector {
    /** Five sixths of the file are command counters, which stay on the device. */
    static String filtered(String dir) {
        return "grep -E '^(binder|proc|context|node:|ref:|death:|transaction:|failed|  nodes:|  refs:|  buffers:|  free |  outstanding)' "
                + dir + "/stats";
    }

    @Override
    public Cadence cadence() {
        return Cadence.BINDER_STATS;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        String dir = requireNonNull(visit.profile.binderDir());
        boolean filter = visit.profile.hasGrep() && !dir.startsWith("/proc/");
        read(visit, "binder-stats", filter ? filtered(dir) : "cat " + dir + "/stats", Source.BINDER_STATS);
    }
}
