package dev.binderwatch.collect;

import dev.binderwatch.snapshot.Snapshot;
import java.util.List;

/**
 * What one poll read.
 *
 * @param dumps the raw text behind the snapshot
 * @param rejected the raw text of failed reads, named after their source
 * @param seeing whether the device answered, and a source that can show a leak is in working order
 * @param workSeconds the time spent in reads that succeeded
 * @param reads where each source and each watched process stands; empty if the device did not answer
 * @param booting whether Android is still starting, so that failed reads are to be expected
 */
public record Sample(
        Snapshot snapshot,
        List<Dump> dumps,
        List<Dump> rejected,
        boolean seeing,
        double workSeconds,
        List<SourceRead> reads,
        boolean booting) {

    /** A sample for which no source was polled. */
    public Sample(Snapshot snapshot, List<Dump> dumps, List<Dump> rejected, boolean seeing, double workSeconds) {
        this(snapshot, dumps, rejected, seeing, workSeconds, List.of(), false);
    }
}
