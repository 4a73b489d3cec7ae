package dev.binderwatch.run.rounds;

import dev.binderwatch.calls.Mapping;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.HeapDumper;
import dev.binderwatch.config.Config;
import dev.binderwatch.counter.NextSteps;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.heap.HeapWorker;
import dev.binderwatch.repeat.HeapGrowth;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.store.Evidence;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An early and a last heap dump of one process. One that fails is told, and does not end the run. */
final class HeapPair {
    private final String serial;
    private final String process;
    private final Mapping mapping;
    private final Config config;
    private final Evidence evidence;
    private final List<HeapSummary> summaries = new ArrayList<>();
    private final List<String> files = new ArrayList<>();
    private @Nullable String problem;

    HeapPair(String serial, String process, Mapping mapping, Config config, Evidence evidence) {
        this.serial = serial;
        this.process = process;
        this.mapping = mapping;
        this.config = config;
        this.evidence = evidence;
    }

    /** Returns whether it worked. */
    boolean dump(HeapDumper dumper) throws InterruptedException {
        try {
            String id = UUID.randomUUID().toString().substring(0, 8) + (files.isEmpty() ? "-early" : "-last");
            Path file = evidence.heapFile(serial, process, id);
            pull(dumper, file);
            files.add(file.toString());
            summaries.add(HeapWorker.analyze(file, config.heapAnalysisMemory()).withClassNames(mapping::undoClass));
        } catch (IOException e) {
            problem = UserError.reason(e);
        } catch (CollectionFailure | UserError e) {
            problem = String.valueOf(e.getMessage());
        }
        return problem == null;
    }

    private void pull(HeapDumper dumper, Path file) throws IOException, CollectionFailure, InterruptedException {
        try {
            dumper.dump(process, file, config.evidenceBudget(), (bytes, total) -> {});
        } catch (CollectionFailure | InterruptedException e) {
            Files.deleteIfExists(file);
            throw e;
        }
    }

    /** Adds to a leak of this app's Binders which of its classes they hold, if those are at least half of the leak. */
    Finding explain(Finding leak, int rounds) {
        HeapGrowth growth = growth();
        if (growth == null || !NextSteps.callers(leak).contains(process)) {
            return leak;
        }
        return growth.stubs().stream()
                .filter(change -> 2.0 * change.gain() >= Objects.requireNonNullElse(leak.perIteration(), 0.0) * rounds)
                .findFirst()
                .map(change -> leak.withWords(
                                leak.summary() + " The heap of " + process + " gained " + Units.number(change.gain())
                                        + " " + change.name() + ".",
                                leak.advice())
                        .withEvidence(Stream.concat(leak.evidence().stream(), files.stream())
                                .distinct()
                                .toList()))
                .orElse(leak);
    }

    boolean failed() {
        return problem != null;
    }

    String problem() {
        return "The heap of " + process + " could not be compared: " + problem;
    }

    @Nullable
    HeapGrowth growth() {
        return summaries.size() < 2 ? null : HeapGrowth.between(process, summaries.get(0), summaries.get(1), files);
    }
}
