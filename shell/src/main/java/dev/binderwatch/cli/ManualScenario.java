package dev.binderwatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.run.rounds.Scenario;
import dev.binderwatch.text.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A scenario that the user does by hand. Each round ends with Enter, and the end of the input ends the run. */
final class ManualScenario implements Scenario {
    private final BufferedReader input;
    private final boolean typed;

    /** True for a round that is done, and false for the end. */
    private final BlockingQueue<Boolean> answers = new LinkedBlockingQueue<>();

    /** {@code typed} says that a person types the input, and no program writes it. */
    ManualScenario(InputStream input, boolean typed) {
        this.input = new BufferedReader(new InputStreamReader(input, UTF_8));
        this.typed = typed;
    }

    @Override
    public int play(String serial, int round) throws InterruptedException {
        // A read of standard input cannot be interrupted, so a signal must not have to wait for it.
        Threads.start("standard input", () -> answers.add(awaitEnter()));
        if (!answers.take()) {
            throw new InterruptedException();
        }
        return 0;
    }

    private boolean awaitEnter() {
        try {
            // An Enter that was pressed twice would count a round in which nothing was done, and dilute the leak.
            while (typed && input.ready()) {
                if (input.readLine() == null) {
                    return false;
                }
            }
            return input.readLine() != null;
        } catch (IOException e) {
            return false;
        }
    }

    /** From any thread. */
    void end() {
        answers.add(false);
    }
}
