package dev.binderwatch.lab.sim;

import java.util.List;

/** The parts of a simulated phone that answer commands of their own. */
final class Responders {
    private Responders() {}

    static List<Responder> of(Phone phone) {
        return List.of(
                BadOptions::answer,
                new PerfettoResponder(),
                new RegistryResponder(),
                new CapsResponder(),
                new LogResponder(),
                new ProcResponder());
    }
}
