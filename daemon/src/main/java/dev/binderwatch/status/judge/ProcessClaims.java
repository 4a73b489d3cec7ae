package dev.binderwatch.status.judge;

import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Observed;
import dev.binderwatch.status.WatchedProcess;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A run says how slow a leak it would have shown. That figure comes from system_server, which lives for the whole run.
 * This names the watched processes that it does not hold for.
 */
final class ProcessClaims {
    private ProcessClaims() {}

    /** The coverage, with each process's own figure. */
    static List<Cover> coverage(Observed observed) {
        return observed.coverage().stream()
                .map(cover -> observed.processes().stream()
                        .filter(process -> covers(cover, process))
                        .findFirst()
                        .map(process -> cover.withDetectable(process.detectablePerHour()))
                        .orElse(
                                cover.name().equals(ProcessInfo.SYSTEM_SERVER)
                                        ? cover.withDetectable(observed.detectablePerHour())
                                        : cover))
                .toList();
    }

    /** A sentence for each process in which the run's slowest leak could have gone unseen. */
    static List<String> exceptions(Observed observed) {
        Double claimed = observed.detectablePerHour();
        return claimed == null
                ? List.of()
                : missing(claimed, observed).map(ProcessClaims::describe).toList();
    }

    /** Why the run falls short of {@code --detect} in its processes; null if it does not, or falls short everywhere. */
    static @Nullable String doubt(@Nullable Double detect, Observed observed) {
        Double claimed = observed.detectablePerHour();
        if (detect == null || claimed == null || claimed > detect) {
            return null;
        }
        List<WatchedProcess> missing = missing(detect, observed).toList();
        if (missing.isEmpty()) {
            return null;
        }
        return "A leak of " + Basis.TIME.rate(detect) + ", which --detect asks for, could have gone unseen in "
                + String.join(
                        " and ", missing.stream().map(WatchedProcess::name).toList()) + ". "
                + (missing.stream().anyMatch(process -> process.lives() > 1)
                        ? "What a process has leaked goes when it ends, so keep it running for longer, or repeat a step"
                                + " of the test with `binderwatch repeat`."
                        : "Watch it for longer.");
    }

    /** A process that was not read has a doubt or a blind spot of its own. */
    private static Stream<WatchedProcess> missing(double perHour, Observed observed) {
        return observed.processes().stream()
                .filter(process -> observed.coverage().stream()
                        .anyMatch(cover -> covers(cover, process) && cover.state() == Cover.State.COVERED))
                .filter(process -> process.detectablePerHour() == null || process.detectablePerHour() > perHour);
    }

    private static boolean covers(Cover cover, WatchedProcess process) {
        return cover.type() == Cover.Type.PROCESS && cover.name().equals(process.name());
    }

    private static String describe(WatchedProcess process) {
        String longest = Units.duration(process.longestLifeSeconds());
        String read = process.lives() > 1
                ? " was read in " + process.lives() + " lives, for " + longest + " at most"
                : process.longestLifeSeconds() > 0 ? " was read for " + longest : " was read only once";
        Double slowest = process.detectablePerHour();
        return process.name()
                + read
                + (slowest == null
                        ? ". That gave too few readings to rule out a leak in it."
                        : ", so in it only a leak of " + Basis.TIME.rate(slowest) + " or more would have shown.");
    }
}
