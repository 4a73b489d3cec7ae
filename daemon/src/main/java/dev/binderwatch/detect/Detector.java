package dev.binderwatch.detect;

import java.util.function.Consumer;

/** Finds one kind of leak. A new detector is added to the list in {@link Diagnosis}. */
interface Detector {
    /** Claims whatever this snapshot shows. The ledger turns repeated claims into one finding, and resolves it. */
    void inspect(Scene scene, Consumer<Claim> claims);
}
