package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import org.jspecify.annotations.Nullable;

/**
 * The calls in flight and the buffers in use. These are the rows that {@code state} has too, without its refs and
 * nodes: 2 KB on real devices. They are read at every poll, since the Watchdog ends a deadlock after a minute.
 */
public final class KernelTransactionsCollector extends KernelCollector {
    @Override
    public Cadence cadence() {
        return Cadence.BINDER_TRANSACTIONS;
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        if (profile.costlySu() && !config.userSet(cadence())) {
            return new Obstacle(
                    "this su shows a toast for each call, so calls and buffers are only read with binder_state",
                    "Set every.binder_transactions in the config to read it all the same");
        }
        return super.obstacle(profile, config);
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        String file = visit.profile.binderDir() + "/transactions";
        try {
            read(visit, "binder-transactions", "cat " + file, Source.BINDER_TRANSACTIONS);
        } catch (CollectionFailure e) {
            // A file in an unknown form is a failed read, and only one that is missing or empty is not offered.
            boolean notOffered = e.kind() == Cause.DENIED || (e.kind() == Cause.BAD_OUTPUT && e.output().length == 0);
            throw notOffered ? new CollectionFailure(Cause.UNAVAILABLE, "this kernel lists no calls in " + file) : e;
        }
    }
}
