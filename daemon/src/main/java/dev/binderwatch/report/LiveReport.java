package dev.binderwatch.report;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import java.time.Instant;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The report of a run that is under way, compared with its baselines as far as it has come. */
@API(status = API.Status.INTERNAL)
public final class LiveReport implements Supplier<String> {
    /** A comparison reads every counter of every device, so it is kept for this many times as long as it took. */
    private static final int KEPT_TIMES_ITS_COST = 10;

    private final History history;
    private final Baselines baselines;
    private @Nullable Comparison comparison;
    private long keptUntilNanos = System.nanoTime();

    public LiveReport(History history, Baselines baselines) {
        this.history = history;
        this.baselines = baselines;
    }

    @Override
    public String get() {
        Verdict verdict = history.verdict(Instant.now());
        return Report.html(history, verdict, true, baselines, baselines.all().isEmpty() ? null : compare(verdict));
    }

    private synchronized @Nullable Comparison compare(Verdict verdict) {
        long started = System.nanoTime();
        if (started - keptUntilNanos >= 0) {
            comparison = Comparison.of(baselines, SavedRuns.of("this run", history, verdict));
            keptUntilNanos = started + KEPT_TIMES_ITS_COST * (System.nanoTime() - started);
        }
        return comparison;
    }
}
