package dev.binderwatch.run.rounds;

import java.util.concurrent.TimeoutException;

/** The action that is repeated. */
public interface Scenario {
    /** Does it once on a device, and returns its exit code. Rounds count from 1, those of the warm-up included. */
    int play(String serial, int round) throws InterruptedException, TimeoutException;
}
