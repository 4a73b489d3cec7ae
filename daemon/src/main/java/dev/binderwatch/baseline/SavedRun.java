package dev.binderwatch.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.google.common.base.Joiner;
import com.google.common.hash.Hashing;
import dev.binderwatch.counter.Counter;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.leak.Exemptions;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.CommandResult.State;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one device did in one run.
 *
 * @param seconds the run's length on the device's clock
 * @param byRounds whether {@code repeat} made it, whose counters go by its scenario and not by the hour
 * @param findings the warnings that stood at the end, and worse
 * @param command how the suite ended; null if the run had none, and in files of 0.3.0
 * @param excused the run's {@code ignore:} and {@code known:}, which also hold for what {@code compare} finds in it
 */
public record SavedRun(
        String serial,
        @Nullable Build build,
        double seconds,
        boolean byRounds,
        Verdict.Outcome outcome,
        List<SavedLeak> findings,
        List<SavedCounter> counters,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable State command,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Excused excused) {
    /** The entries of a run's config that excuse findings. */
    public record Excused(List<Rules.Ignore> ignore, List<KnownIssue> known) {
        public Excused {
            BaselineFile.check(ignore != null && known != null, "what a run excused lacks its ignore or known entries");
        }
    }

    public SavedRun {
        BaselineFile.check(
                serial != null && outcome != null && findings != null && counters != null,
                "a device lacks its serial, outcome, findings or counters");
        BaselineFile.check(seconds >= 0 && Double.isFinite(seconds), "a run's seconds are below zero or endless");
        findings = List.copyOf(findings);
        counters = List.copyOf(counters);
    }

    public SavedRun(
            String serial,
            @Nullable Build build,
            double seconds,
            boolean byRounds,
            Verdict.Outcome outcome,
            List<SavedLeak> findings,
            List<SavedCounter> counters) {
        this(serial, build, seconds, byRounds, outcome, findings, counters, null, null);
    }

    /** {@code floors} has {@link SavedFloor#STEPS} values for each counter. */
    public static SavedRun of(
            String serial,
            @Nullable Build build,
            double seconds,
            boolean byRounds,
            Verdict.Outcome outcome,
            List<Finding> findings,
            Map<SeriesKey, List<@Nullable Integer>> floors) {
        List<Finding> standing = findings.stream()
                .filter(finding -> !finding.withdrawn() && finding.runSeverity().reaches(Severity.WARNING))
                .toList();
        Set<SeriesKey> leaking =
                standing.stream().flatMap(finding -> finding.series().stream()).collect(Collectors.toSet());
        return new SavedRun(
                serial,
                build,
                Math.round(seconds * 1_000) / 1_000.0,
                byRounds,
                outcome,
                Story.group(standing).stream().map(SavedLeak::of).toList(),
                new TreeMap<>(floors)
                        .entrySet().stream()
                                .flatMap(floor -> Stream.ofNullable(SavedCounter.of(
                                        floor.getKey(), leaking.contains(floor.getKey()), floor.getValue())))
                                .toList());
    }

    public SavedRun withCommand(@Nullable State state) {
        return new SavedRun(serial, build, seconds, byRounds, outcome, findings, counters, state, excused);
    }

    public SavedRun withRules(Rules rules) {
        Excused entries = Exemptions.hasRules(rules) ? new Excused(rules.ignores(), rules.known()) : null;
        return new SavedRun(serial, build, seconds, byRounds, outcome, findings, counters, command, entries);
    }

    SavedRun withFindings(List<SavedLeak> all) {
        return new SavedRun(serial, build, seconds, byRounds, outcome, all, counters, command, excused);
    }

    Rules rules() {
        return excused == null
                ? Rules.DEFAULTS
                : new Rules(Map.of(), excused.ignore, excused.known, HealthyLoad.UNKNOWN, List.of());
    }

    /** Whether it read the counter. A list leaves out an app that has nothing in it, so then the app must have been seen. */
    boolean read(SeriesKey counter) {
        String app = Counters.owner(counter);
        return floorOf(counter) != null
                || (Counters.of(counter).tracking() == Counter.Tracking.LISTED
                        && counters.stream().anyMatch(each -> each.metric() == counter.metric())
                        && counters.stream().anyMatch(each -> each.isAbout(app != null ? app : counter.process())));
    }

    /** Whether its suite got as far as that run's. One that failed or was stopped did only if it ran about as long. */
    public boolean wentAsFarAs(SavedRun other) {
        return command == null || command == State.SUCCEEDED || seconds >= other.seconds * Verdict.MIN_COVERAGE;
    }

    /** Tells this run's record of a counter from that of any other run, whichever file it is copied to. */
    String checksumOf(SavedCounter counter) {
        String text = Joiner.on('\n')
                .join(
                        serial,
                        seconds,
                        counter.metric(),
                        counter.process(),
                        counter.subject(),
                        counter.accepted(),
                        counter.floor());
        return Hashing.crc32().hashString(text, UTF_8).toString();
    }

    /** Without the counters that have these checksums, and without the findings that those showed. */
    SavedRun without(Set<String> checksums) {
        Set<SeriesKey> replaced = counters.stream()
                .filter(counter -> checksums.contains(checksumOf(counter)))
                .map(SavedCounter::key)
                .collect(Collectors.toSet());
        return new SavedRun(
                serial,
                build,
                seconds,
                byRounds,
                outcome,
                findings.stream()
                        .filter(leak -> !replaced.contains(leak.counter()))
                        .toList(),
                counters.stream()
                        .filter(counter -> !replaced.contains(counter.key()))
                        .toList(),
                command,
                excused);
    }

    /** Null if the run has no such counter. */
    @Nullable
    SavedFloor floorOf(@Nullable SeriesKey name) {
        return counters.stream()
                .filter(counter -> seconds > 0 && counter.key().equals(name))
                .findFirst()
                .map(counter -> counter.over(seconds))
                .orElse(null);
    }
}
