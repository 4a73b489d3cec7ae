package dev.binderwatch.status;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.judge.CommandResult;
import dev.binderwatch.status.judge.Criteria;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * One run: a start of the daemon with every {@code --resume} that followed it, or one {@code repeat}.
 *
 * @param ended null while it runs, and if it was killed
 * @param plannedSeconds from {@code --duration}
 * @param inherited the findings of earlier runs, each with when it was last seen before this one
 * @param aliveAt when it was last known to be running, which is the end of a run that was killed
 * @param devices those that it had taken on by then, whether or not they had answered
 * @param verdict set if the run was judged by something other than its trends, as {@code repeat} is by its rounds
 * @param criteria what it is judged against
 * @param command what became of the command that it ran around, once that has ended
 * @param settings null for a run of release 0.3.0 or earlier
 * @param awaitsCommand whether it runs around a command that has not ended
 * @param doubts why no device can pass, whatever was seen of it, a sentence each
 * @param notified the severity that {@code notify} has last been run for, by signature and by finding id
 */
public record RunInfo(
        Instant started,
        @Nullable Instant ended,
        double intervalSeconds,
        @Nullable Double plannedSeconds,
        @Nullable Severity failOn,
        Map<String, Instant> inherited,
        @Nullable Instant aliveAt,
        List<String> devices,
        @Nullable Verdict verdict,
        Criteria criteria,
        @Nullable CommandResult command,
        @Nullable Settings settings,
        boolean awaitsCommand,
        List<String> doubts,
        Map<String, Severity> notified) {

    /** Why a run that still {@link #awaitsCommand awaits its command} when its daemon has gone cannot pass. */
    @API(status = API.Status.INTERNAL)
    public static final String COMMAND_UNFINISHED =
            "The command had not ended when binderwatch was last running, so only a part of the test was seen.";

    public RunInfo { // Earlier releases stored none of these.
        devices = List.copyOf(requireNonNullElse(devices, List.of()));
        criteria = requireNonNullElse(criteria, Criteria.of(failOn));
        doubts = List.copyOf(requireNonNullElse(doubts, List.of()));
        notified = Map.copyOf(requireNonNullElse(notified, Map.of()));
    }

    /**
     * What it takes, beside the criteria, to analyse the stored readings again as the run did.
     *
     * @param warmup the rounds of {@code repeat} that do not count; null for a daemon's run
     */
    @API(status = API.Status.INTERNAL)
    public record Settings(
            Map<Resource, Integer> limits,
            List<Rules.Ignore> ignores,
            List<String> watched,
            @Nullable Integer warmup) {}

    /** The form of release 0.3.0. */
    public RunInfo(
            Instant started,
            @Nullable Instant ended,
            double intervalSeconds,
            @Nullable Double plannedSeconds,
            @Nullable Severity failOn,
            Map<String, Instant> inherited,
            @Nullable Instant aliveAt,
            List<String> devices,
            @Nullable Verdict verdict,
            Criteria criteria,
            @Nullable CommandResult command) {
        this(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                criteria,
                command,
                null,
                false,
                List.of(),
                Map.of());
    }

    /** The form of release 0.2.0. */
    public RunInfo(
            Instant started,
            @Nullable Instant ended,
            double intervalSeconds,
            @Nullable Double plannedSeconds,
            @Nullable Severity failOn,
            Map<String, Instant> inherited,
            @Nullable Instant aliveAt,
            List<String> devices,
            @Nullable Verdict verdict) {
        this(
                started,
                ended,
                intervalSeconds,
                plannedSeconds,
                failOn,
                inherited,
                aliveAt,
                devices,
                verdict,
                Criteria.of(failOn),
                null);
    }

    public RunInfo(
            Instant started,
            @Nullable Instant ended,
            double intervalSeconds,
            @Nullable Double plannedSeconds,
            @Nullable Severity failOn,
            Map<String, Instant> inherited) {
        this(started, ended, intervalSeconds, plannedSeconds, failOn, inherited, null, List.of(), null);
    }

    public static RunInfo begin(
            Instant started,
            double intervalSeconds,
            @Nullable Duration planned,
            @Nullable Severity failOn,
            List<Finding> earlier) {
        return new RunInfo(
                started,
                null,
                intervalSeconds,
                planned == null ? null : Double.valueOf(planned.toMillis() / 1000.0),
                failOn,
                earlier.stream().collect(Collectors.toMap(Finding::id, Finding::lastSeenAt)));
    }

    /** Whether this run saw the finding. Times are compared for equality only, since the host's clock can be set back. */
    public boolean saw(Finding finding) {
        return !finding.lastSeenAt().equals(inherited.get(finding.id()));
    }

    /** How long it has lasted: until its end, or until {@code moment} if it has none. */
    public double secondsUntil(Instant moment) {
        return Duration.between(started, ended != null ? ended : moment).toMillis() / 1000.0;
    }

    /** When it was last known to be running. Release 0.1.0 recorded no signs of life, so its devices' last polls tell. */
    @API(status = API.Status.INTERNAL)
    public Instant lastAlive(Collection<DeviceStatus> statuses) {
        return aliveAt != null
                ? aliveAt
                : statuses.stream()
                        .flatMap(status -> Stream.ofNullable(status.lastSample()))
                        .max(Comparator.naturalOrder())
                        .orElse(started);
    }

    /** Whether {@code repeat} made it. Up to release 0.3.0, only that stored a verdict and no sign of life. */
    @API(status = API.Status.INTERNAL)
    public boolean byRounds() {
        return settings != null ? settings.warmup() != null : verdict != null && aliveAt == null;
    }

    /** The user's rules as the run last had them, without its baselines. */
    @API(status = API.Status.INTERNAL)
    public Rules rules() {
        Settings stored = requireNonNullElse(settings, new Settings(Map.of(), List.of(), List.of(), null));
        return new Rules(stored.limits(), stored.ignores(), criteria.known(), HealthyLoad.UNKNOWN, stored.watched());
    }

    public RunInfo endedAt(Instant at) {
        return with(next -> next.ended = at);
    }

    public RunInfo stillAliveAt(Instant at, List<String> serials) {
        return with(next -> {
            next.aliveAt = at;
            next.devices = serials;
        });
    }

    public RunInfo judged(Verdict judgement) {
        return with(next -> next.verdict = judgement);
    }

    public RunInfo judgedBy(Criteria asked) {
        return with(next -> next.criteria = asked);
    }

    /** With the user's rules, and for {@code repeat} its warm-up. */
    @API(status = API.Status.INTERNAL)
    public RunInfo under(Rules rules, @Nullable Integer warmup) {
        return with(next -> {
            next.criteria = criteria.withKnown(rules.known());
            next.settings = new Settings(rules.limits(), rules.ignores(), rules.watched(), warmup);
        });
    }

    @API(status = API.Status.INTERNAL)
    public RunInfo awaitingCommand() {
        return with(next -> next.awaitsCommand = true);
    }

    /** A resumed run can have had several commands. It keeps the worst result. */
    public RunInfo commandEnded(CommandResult result) {
        return with(next -> {
            next.awaitsCommand = false;
            next.command = command != null && command.state().compareTo(result.state()) > 0 ? command : result;
        });
    }

    @API(status = API.Status.INTERNAL)
    public RunInfo doubted(String sentence) {
        return with(next -> next.doubts =
                Stream.concat(doubts.stream(), Stream.of(sentence)).distinct().toList());
    }

    @API(status = API.Status.INTERNAL)
    public RunInfo withNotified(Map<String, Severity> more) {
        Map<String, Severity> all = new HashMap<>(notified);
        more.forEach((key, severity) -> all.merge(key, severity, Severity::max));
        return with(next -> next.notified = all);
    }

    /** This run, going on at {@code at} with the interval, the plan and the threshold of a new start. */
    @API(status = API.Status.INTERNAL)
    public RunInfo resumedAt(Instant at, double interval, @Nullable Double planned, @Nullable Severity threshold) {
        return with(next -> {
            next.ended = null;
            next.aliveAt = at;
            next.verdict = null;
            next.intervalSeconds = interval;
            next.plannedSeconds = planned;
            next.failOn = threshold;
        });
    }

    private RunInfo with(Consumer<Changes> change) {
        Changes next = new Changes(this);
        change.accept(next);
        return new RunInfo(
                started,
                next.ended,
                next.intervalSeconds,
                next.plannedSeconds,
                next.failOn,
                inherited,
                next.aliveAt,
                next.devices,
                next.verdict,
                next.criteria,
                next.command,
                next.settings,
                next.awaitsCommand,
                next.doubts,
                next.notified);
    }

    /** The parts of a run that can change. */
    private static final class Changes {
        @Nullable
        Instant ended;

        double intervalSeconds;

        @Nullable
        Double plannedSeconds;

        @Nullable
        Severity failOn;

        @Nullable
        Instant aliveAt;

        List<String> devices;

        @Nullable
        Verdict verdict;

        Criteria criteria;

        @Nullable
        CommandResult command;

        @Nullable
        Settings settings;

        boolean awaitsCommand;
        List<String> doubts;
        Map<String, Severity> notified;

        Changes(RunInfo run) {
            ended = run.ended;
            intervalSeconds = run.intervalSeconds;
            plannedSeconds = run.plannedSeconds;
            failOn = run.failOn;
            aliveAt = run.aliveAt;
            devices = run.devices;
            verdict = run.verdict;
            criteria = run.criteria;
            command = run.command;
            settings = run.settings;
            awaitsCommand = run.awaitsCommand;
            doubts = run.doubts;
            notified = run.notified;
        }
    }
}
