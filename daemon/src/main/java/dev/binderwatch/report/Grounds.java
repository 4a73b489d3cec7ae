package dev.binderwatch.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.BlindSpots;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The reasons for a verdict, and what was watched to reach it, in lines that the terminal, JUnit and the report share. */
public final class Grounds {
    /** To say that a faster leak than this would have shown tells the reader nothing. */
    private static final double FILLS_A_TABLE_IN_AN_HOUR = 50_000;

    private Grounds() {}

    /** Why the run has its outcome. With a command, a second line tells its result and the leak check's apart. */
    @API(status = API.Status.INTERNAL)
    public static List<String> reasons(Verdict verdict) {
        CommandResult command = verdict.command();
        if (command == null) {
            return List.of(verdict.reason());
        }
        return List.of(
                verdict.reason(),
                "Command: " + Names.of(command.state()).replace('_', ' ') + ". Leak check: " + verdict.leakOutcome()
                        + ".");
    }

    /** What was covered, what could not have been seen, and what was set aside. */
    public static List<String> brief(Verdict.Device device) {
        return Stream.of(
                        shares(device.coverage().stream(), "Share").stream(),
                        leftOut(device).stream(),
                        detectable(device).stream(),
                        device.notes().stream())
                .flatMap(lines -> lines)
                .toList();
    }

    /** The same without the figures that differ a little on each device, which {@link #worstFigures} sums up. */
    @API(status = API.Status.INTERNAL)
    public static List<String> withoutFigures(Verdict.Device device) {
        return Stream.concat(leftOut(device).stream(), device.notes().stream()).toList();
    }

    /** The lowest coverage of any device, and the slowest leak that every pass would have caught. */
    @API(status = API.Status.INTERNAL)
    public static List<String> worstFigures(Verdict verdict) {
        Optional<String> detectable = verdict.devices().stream()
                .filter(device -> device.outcome() == Verdict.Outcome.PASS)
                .max(Comparator.comparingDouble(device -> requireNonNullElse(
                        device.detectablePerHour(),
                        requireNonNullElse(device.detectablePerIteration(), Double.MAX_VALUE))))
                .flatMap(Grounds::detectable)
                .map(line -> "(each device that passed) " + line);
        return Stream.of(
                        shares(
                                verdict.devices().stream().flatMap(device -> device.coverage().stream()),
                                "Lowest share"),
                        detectable)
                .flatMap(Optional::stream)
                .toList();
    }

    private static Optional<String> shares(Stream<Cover> coverage, String lead) {
        Map<String, Double> lowest = coverage.filter(cover -> cover.state() != Cover.State.NOT_COVERED)
                .collect(Collectors.toMap(Cover::title, Cover::share, Math::min, LinkedHashMap::new));
        return lowest.isEmpty()
                ? Optional.empty()
                : Optional.of(lowest.entrySet().stream()
                        .map(share -> share.getKey() + " " + Units.percent(share.getValue()))
                        .collect(Collectors.joining(", ", lead + " of the run in which each was watched: ", ".")));
    }

    /** What could not be seen, and the findings that were set aside. */
    private static List<String> leftOut(Verdict.Device device) {
        List<String> lines = new ArrayList<>();
        lines.addAll(BlindSpots.of(device.notCovered()));
        device.coverage().stream()
                .filter(cover -> cover.type() == Cover.Type.PROCESS && cover.state() == Cover.State.NOT_COVERED)
                .forEach(cover -> lines.add("Not covered: " + cover.name() + ", for want of " + cover.why() + "."));
        device.withdrawn().forEach(finding -> lines.add("Withdrawn: " + finding.id() + ", " + finding.summary()));
        lines.addAll(known(device));
        lines.addAll(ignored(device));
        return lines;
    }

    /** A line for each thing, process, source, undecided rise and withdrawn warning. */
    static List<String> full(Verdict.Device device) {
        return Stream.of(
                        device.coverage().stream().map(cover -> cover.name() + ": " + cover.describe()),
                        device.notCovered().stream().map(unread -> unread.source() + ": not covered: " + unread.why()),
                        device.undecided().stream()
                                .map(rise -> "Undecided: " + Climbs.describe(rise) + "; " + needs(rise) + "."),
                        device.withdrawn().stream().map(Finding::line),
                        known(device).stream(),
                        ignored(device).stream(),
                        detectable(device).stream(),
                        device.notes().stream())
                .flatMap(lines -> lines)
                .toList();
    }

    /** A line for each leak that is accepted as a known issue. */
    static List<String> known(Verdict.Device device) {
        return Story.group(device.known()).stream()
                .map(Story::cause)
                .map(leak -> "Known issue " + requireNonNull(leak.known()).bug() + ": " + Names.of(leak.kind()) + " "
                        + leak.id() + " does not fail the run.")
                .toList();
    }

    /** A line for each entry of {@code known:} that no finding matched. */
    public static List<String> unmatchedKnownIssues(Verdict verdict) {
        return verdict.unmatchedKnownIssues().stream()
                .map(entry -> "Known issue " + entry.bug()
                        + " matched nothing in this run. If it is fixed, remove it from the config.")
                .toList();
    }

    /** How many findings the ignore rules hid, and a line for each. */
    static List<String> ignored(Verdict.Device device) {
        List<Finding> hidden = device.ignored();
        return hidden.isEmpty()
                ? List.of()
                : Stream.concat(
                                Stream.of("Ignore rules hid " + Units.count(hidden.size(), "finding") + ":"),
                                hidden.stream()
                                        .map(finding ->
                                                "Ignored " + Names.of(finding.kind()) + ": " + finding.summary()))
                        .toList();
    }

    /** How much longer a rise must go on to be decided. */
    public static String needs(Undecided rise) {
        return rise.secondsNeeded() > 0
                ? "needs about " + Units.duration(rise.secondsNeeded()) + " longer"
                : "waiting will not decide it";
    }

    /** The slowest leak that a device's pass would have caught. */
    private static Optional<String> detectable(Verdict.Device device) {
        return slowestLeak(device.detectablePerHour(), device.detectablePerIteration())
                .filter(unused -> device.outcome() == Verdict.Outcome.PASS)
                .map(rate -> "It would have shown a leak of " + rate + " or more"
                        + (device.detectablePerIteration() == null
                                ? " in system_server, or from an app that kept running."
                                : "."));
    }

    static Optional<String> slowestLeak(@Nullable Double perHour, @Nullable Double perRound) {
        return Optional.ofNullable(perHour)
                .filter(rate -> rate < FILLS_A_TABLE_IN_AN_HOUR)
                .map(Basis.TIME::rate)
                .or(() -> Optional.ofNullable(perRound).map(Basis.ROUNDS::rate));
    }
}
