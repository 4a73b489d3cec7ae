package dev.binderwatch.detect.detectors;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import java.util.List;
import java.util.function.Consumer;

/** Finds one kind of leak. A new detector is added to the list in {@link Diagnosis}. */
public interface Detector {
    /** Claims whatever this snapshot shows. The ledger turns repeated claims into one finding, and resolves it. */
    void inspect(Observation poll, Consumer<Claim> claims);

    /**
     * What the last snapshot showed, but a live device would be read again for. These are claimed at the end of saved
     * files, when no further reading can come.
     */
    default List<Claim> unconfirmed() {
        return List.of();
    }
}
