package dev.binderwatch.bench.diagnosis;

import java.util.Arrays;

/** The healthy activity of one generated device. */
interface Workload {
    /**
     * One counter, a value for each poll.
     *
     * @param chance of each kind of load being there; those that are add up
     * @param size the scale of its load: 1 for what one app sends to system_server
     * @param garbage the most that it holds before a collection
     */
    int[] counter(int base, double chance, double size, double garbage);

    /** For each poll, how often an app has been started so far, or 0 while it is not running. */
    default int[] lives() {
        return oneLife();
    }

    static int[] oneLife() {
        int[] lives = new int[Shapes.POLLS];
        Arrays.fill(lives, 1);
        return lives;
    }
}
