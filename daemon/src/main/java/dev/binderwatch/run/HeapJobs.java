package dev.binderwatch.run;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.HeapDumper;
import dev.binderwatch.config.Config;
import dev.binderwatch.heap.HeapWorker;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.status.Controls.HeapJob;
import dev.binderwatch.status.Controls.Stage;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.NotFound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes and analyses heap dumps in the background, one at a time. */
final class HeapJobs implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HeapJobs.class);
    private static final int REMEMBERED = 20;
    private static final String RUN_ENDED = "the run ended first.";

    private final Config config;
    private final Evidence evidence;
    private final ExecutorService worker = Executors.newSingleThreadExecutor(Threads.named("heap dumps"));
    private final Map<String, HeapJob> jobs = new LinkedHashMap<>();

    HeapJobs(Config config, Evidence evidence) {
        this.config = config;
        this.evidence = evidence;
    }

    synchronized HeapJob start(String serial, String process, DeviceThread device) {
        if (worker.isShutdown()) {
            throw new UserError("The run is ending, so the heap of " + process + " is not dumped.");
        }
        if (jobs.values().stream()
                .anyMatch(job ->
                        job.device().equals(serial) && job.stage() != Stage.DONE && job.stage() != Stage.FAILED)) {
            throw new UserError("A heap dump of " + serial + " is already under way. Wait for it to end.");
        }
        HeapDumper dumper = device.watch.heapDumper();
        HeapJob job = new HeapJob(
                HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt()),
                serial,
                process,
                Stage.DUMPING,
                0,
                null,
                null,
                null,
                null);
        jobs.put(job.id(), job);
        if (jobs.size() > REMEMBERED) {
            jobs.remove(jobs.keySet().iterator().next());
        }
        LOG.warn("{}: dumping the heap of {}, which pauses it.", serial, process);
        worker.execute(() -> run(job, dumper, device));
        return job;
    }

    synchronized HeapJob get(String id) {
        HeapJob job = jobs.get(id);
        if (job == null) {
            throw new NotFound("There is no heap dump '" + id + "'. Start one with POST /api/v1/heap.");
        }
        return job;
    }

    private synchronized void update(
            HeapJob job,
            Stage stage,
            long bytes,
            @Nullable Long total,
            @Nullable Path file,
            @Nullable HeapSummary summary,
            @Nullable String error) {
        jobs.replace(
                job.id(),
                new HeapJob(
                        job.id(),
                        job.device(),
                        job.process(),
                        stage,
                        bytes,
                        total,
                        file == null ? null : file.toString(),
                        summary,
                        error));
    }

    private void run(HeapJob job, HeapDumper dumper, DeviceThread device) {
        Path pulled = null;
        try {
            Path file = pull(job, dumper);
            pulled = file;
            long size = Files.size(file);
            update(job, Stage.ANALYZING, size, size, file, null, null);
            HeapSummary summary =
                    HeapWorker.analyze(file, config.heapAnalysisMemory()).of(job.process());
            device.submit(() -> {
                try {
                    device.watch.addHeap(summary, file);
                } finally {
                    update(job, Stage.DONE, size, size, file, summary, null);
                }
            });
        } catch (CollectionFailure | IOException | RuntimeException | Error e) {
            String reason = worker.isShutdown()
                    ? RUN_ENDED
                    : e instanceof IOException failure ? UserError.reason(failure) : String.valueOf(e.getMessage());
            fail(job, pulled, reason);
        } catch (InterruptedException e) {
            fail(job, pulled, RUN_ENDED);
        }
    }

    private void fail(HeapJob job, @Nullable Path pulled, String reason) {
        LOG.warn("{}: the heap dump of {} failed: {}", job.device(), job.process(), reason);
        update(job, Stage.FAILED, 0, null, pulled, null, reason);
    }

    private Path pull(HeapJob job, HeapDumper dumper) throws IOException, CollectionFailure, InterruptedException {
        Path file = evidence.heapFile(job.device(), job.process(), job.id());
        Path folder = requireNonNull(file.getParent());
        try {
            dumper.dump(
                    job.process(),
                    file,
                    config.evidenceBudget(),
                    (bytes, total) -> update(job, Stage.PULLING, bytes, total, null, null, null));
        } catch (CollectionFailure | InterruptedException e) {
            Files.deleteIfExists(file);
            Files.deleteIfExists(folder);
            throw e;
        }
        evidence.trim(folder);
        return file;
    }

    @Override
    public void close() {
        synchronized (this) {
            worker.shutdownNow();
        }
        try {
            // Time to remove a half-pulled dump from the device.
            worker.awaitTermination(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
