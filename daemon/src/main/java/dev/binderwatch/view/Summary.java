package dev.binderwatch.view;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One row for each bug of a run, the most urgent first. Its JSON form is public. */
public record Summary(@JsonProperty("summary") List<Bug> bugs) {
    static final Comparator<Story> WORST_FIRST = Comparator.comparing(Story::isAcceptedAsKnown)
            .thenComparing(Story::runSeverity, Comparator.reverseOrder())
            .thenComparing(story -> story.cause().state())
            .thenComparing(story -> orNever(story.cause().secondsToLimit()))
            .thenComparing(story -> orNever(story.cause().iterationsToLimit()))
            .thenComparing(story -> story.cause().device());

    private static final Comparator<Bug> URGENT_FIRST = Comparator.comparing(Bug::accepted)
            .thenComparing(Bug::severity, Comparator.reverseOrder())
            .thenComparing(bug -> bug.crashes() == 0)
            .thenComparing(Bug::state)
            .thenComparing(bug -> orNever(bug.secondsToLimit()))
            .thenComparing(bug -> orNever(bug.iterationsToLimit()))
            .thenComparing(bug -> -bug.devices().size())
            .thenComparing(Bug::signature);

    public Summary {
        bugs = List.copyOf(bugs);
    }

    /** Of the latest run in a history, as it stands now. */
    public static Summary of(History history) {
        return of(history, history.verdict(Instant.now()));
    }

    /** Of the latest run in a history, which has that verdict. */
    public static Summary of(History history, Verdict verdict) {
        return of(standing(history.findings(), history.run()), verdict, buildsOf(history.devices()));
    }

    /** Those that the run saw and did not withdraw. */
    static List<Finding> standing(List<Finding> findings, @Nullable RunInfo run) {
        return findings.stream()
                .filter(finding -> !finding.withdrawn() && (run == null || run.saw(finding)))
                .toList();
    }

    /**
     * Withdrawn warnings have no row. Neither has a finding of severity info, unless it names a test.
     *
     * @param findings those of one run
     * @param builds what each device runs now, by its serial, where that is known
     */
    public static Summary of(Collection<Finding> findings, Verdict verdict, Map<String, String> builds) {
        Set<String> serials =
                verdict.devices().stream().map(Verdict.Device::serial).collect(Collectors.toSet());
        List<Story> stories = Story.group(findings.stream()
                .filter(finding -> !finding.withdrawn() && serials.contains(finding.device()))
                .toList());
        return new Summary(SameBug.group(stories).stream()
                .filter(copies -> copies.stream().anyMatch(Summary::counts))
                .map(copies -> bug(copies, verdict.devices(), builds))
                .sorted(URGENT_FIRST)
                .toList());
    }

    /** The row that a finding leads on its device. */
    public Optional<Bug> rowOf(Finding cause) {
        return bugs.stream()
                .filter(bug -> bug.findingIds().contains(cause.id()))
                .findFirst();
    }

    /** A story that has no row, because it is only a hint, was withdrawn or is of an earlier run, as a bug by itself. */
    public static Bug alone(Story story, Map<String, String> builds) {
        return bug(List.of(story), List.of(), builds);
    }

    /** The build of each device that has told it, by serial. */
    public static Map<String, String> buildsOf(List<DeviceHistory> devices) {
        Map<String, String> builds = new HashMap<>();
        devices.forEach(device -> Optional.ofNullable(device.status().build())
                .map(Build::id)
                .ifPresent(id -> builds.put(device.serial(), id)));
        return builds;
    }

    /** With a device, only the bugs that it has. Each row still tells of all devices. */
    static Summary answer(Question question) {
        Summary whole = of(question.history());
        String serial =
                question.optional("device") == null ? null : question.device().serial();
        return new Summary(whole.bugs.stream()
                .filter(bug -> serial == null || bug.devices().contains(serial))
                .filter(bug -> question.passes(bug.searchText()))
                .limit(question.limit(Integer.MAX_VALUE))
                .toList());
    }

    private static boolean counts(Story story) {
        return story.runSeverity().reaches(Severity.WARNING) || story.tests().isPresent();
    }

    private static Bug bug(List<Story> copies, List<Verdict.Device> judged, Map<String, String> builds) {
        boolean anyCounts = copies.stream().anyMatch(Summary::counts);
        List<Story> stories = copies.stream()
                .filter(story -> counts(story) || !anyCounts)
                .sorted(WORST_FIRST)
                .toList();
        List<Finding> causes = stories.stream().map(Story::cause).toList();
        Finding worst = causes.get(0);
        Finding named = SameBug.bestNamed(causes);
        List<String> with = causes.stream().map(Finding::device).distinct().toList();
        Map<Boolean, List<String>> others = judged.stream()
                .filter(device -> !with.contains(device.serial()))
                .collect(Collectors.partitioningBy(
                        device -> wouldHaveShown(device, copies),
                        Collectors.mapping(Verdict.Device::serial, Collectors.toList())));
        List<String> without = others.getOrDefault(true, List.of());
        List<String> buildsWith = sorted(causes.stream().map(cause -> buildOf(cause, builds)));
        LeakHistory fix = Stream.of(Fix.STILL_THERE, Fix.FIXED, Fix.NOT_YET_VERIFIED)
                .flatMap(state -> causes.stream().map(Finding::history).filter(history -> history.fix() == state))
                .findFirst()
                .orElse(LeakHistory.NONE);
        Stream<String> fixedOn = causes.stream()
                .filter(cause -> cause.history().fix() == Fix.FIXED)
                .map(Finding::device);
        return new Bug(
                named.signature(),
                Stream.concat(Stream.of(named), causes.stream())
                        .map(Finding::signature)
                        .distinct()
                        .toList(),
                BugTitle.of(named),
                named.kind(),
                stories.stream().map(Story::runSeverity).reduce(Severity.INFO, Severity::max),
                least(causes, Finding::state).orElseThrow(),
                named.holder(),
                BugTitle.culprit(named),
                named.subject(),
                with,
                without,
                others.getOrDefault(false, List.of()),
                buildsWith,
                sorted(Stream.concat(without.stream(), fixedOn).map(builds::get)).stream()
                        .filter(build -> !buildsWith.contains(build))
                        .toList(),
                least(causes, Finding::openedAt).orElseThrow(),
                stories.stream().mapToInt(Summary::crashes).sum(),
                stories.stream()
                        .flatMap(story -> lastCrash(story).stream())
                        .max(Comparator.naturalOrder())
                        .orElse(null),
                least(causes, Finding::secondsToLimit).orElse(null),
                least(causes, Finding::iterationsToLimit).orElse(null),
                fix.fix(),
                fix.fixIn(),
                worst.known(),
                stories.stream().allMatch(Story::isAcceptedAsKnown),
                stories.stream()
                        .flatMap(story -> story.consequences().stream())
                        .map(Finding::kind)
                        .distinct()
                        .toList(),
                stories.stream()
                        .flatMap(story -> story.tests().stream())
                        .findFirst()
                        .orElse(null),
                causes.stream().map(Finding::id).toList(),
                worst);
    }

    /** A device that was seen too little, has a hint of the bug, or has an undecided rise of its counters is not clear of it. */
    private static boolean wouldHaveShown(Verdict.Device device, List<Story> copies) {
        List<Finding> causes = copies.stream().map(Story::cause).toList();
        return device.outcome() != Verdict.Outcome.INCONCLUSIVE
                && device.coverage().stream().noneMatch(cover -> cover.state() == Cover.State.UNSEEN)
                && causes.stream()
                        .noneMatch(cause -> cause.device().equals(device.serial())
                                || device.undecided().stream()
                                        .anyMatch(rise -> cause.series().contains(rise.series())));
    }

    /** The build on which a finding was seen, which after a flash is not the one that its device runs now. */
    public static @Nullable String buildOf(Finding finding, Map<String, String> builds) {
        String seenOn = finding.history().build();
        return seenOn != null ? seenOn : builds.get(finding.device());
    }

    /** A crash that repeats is one finding, which only the leak's history counts. Earlier releases stored none. */
    public static int crashes(Story story) {
        return Math.max(
                story.findings().stream()
                        .mapToInt(finding -> finding.history().crashes())
                        .max()
                        .orElse(0),
                (int) story.findings().stream()
                        .filter(finding -> finding.kind() == Kind.CRASH)
                        .count());
    }

    public static Optional<Instant> lastCrash(Story story) {
        return story.findings().stream()
                .flatMap(finding -> Optional.ofNullable(finding.history().lastCrashAt())
                        .or(() -> Optional.of(finding.openedAt()).filter(unused -> finding.kind() == Kind.CRASH))
                        .stream())
                .max(Comparator.naturalOrder());
    }

    private static List<String> sorted(Stream<@Nullable String> builds) {
        return builds.filter(Objects::nonNull).distinct().sorted().toList();
    }

    private static <T extends Comparable<T>> Optional<T> least(
            List<Finding> findings, Function<Finding, @Nullable T> part) {
        return findings.stream()
                .flatMap(each -> Stream.ofNullable(part.apply(each)))
                .min(Comparator.naturalOrder());
    }

    private static double orNever(@Nullable Double left) {
        return requireNonNullElse(left, Double.MAX_VALUE);
    }
}
