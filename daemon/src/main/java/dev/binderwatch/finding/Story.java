package dev.binderwatch.finding;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One leak as the user reads it: the finding nearest to its cause, then the findings that follow from it. */
public record Story(Finding cause, List<Finding> consequences) {
    private static final Comparator<Story> URGENT_FIRST = Comparator.comparing((Story story) -> story.cause.state())
            .thenComparing(Story::severity, Comparator.reverseOrder())
            .thenComparing(story -> requireNonNullElse(story.cause.secondsToLimit(), Double.MAX_VALUE))
            .thenComparing(story -> story.cause.device())
            .thenComparing(story -> story.cause.id());

    public Story {
        consequences = List.copyOf(consequences);
    }

    /** Groups findings, the most urgent story first. A finding whose cause is not among them leads its own story. */
    public static List<Story> group(Collection<Finding> findings) {
        Set<String> causes = findings.stream()
                .filter(finding -> finding.causeId() == null)
                .map(Finding::id)
                .collect(Collectors.toSet());
        Map<String, List<Finding>> byCause = new HashMap<>();
        List<Finding> leads = new ArrayList<>();
        for (Finding finding : findings) {
            String cause = finding.causeId();
            if (cause != null && causes.contains(cause)) {
                byCause.computeIfAbsent(cause, id -> new ArrayList<>()).add(finding);
            } else {
                leads.add(finding);
            }
        }
        return leads.stream()
                .map(lead -> new Story(lead, byCause.getOrDefault(lead.id(), List.of())))
                .sorted(URGENT_FIRST)
                .toList();
    }

    /** The findings in reading order. */
    public static List<Finding> ordered(Collection<Finding> findings) {
        return group(findings).stream()
                .flatMap(story -> story.findings().stream())
                .toList();
    }

    public List<Finding> findings() {
        return Stream.concat(Stream.of(cause), consequences.stream()).toList();
    }

    /** The highest that any of its findings reached in the last run that saw it. */
    public Severity runSeverity() {
        return consequences.stream().map(Finding::runSeverity).reduce(cause.runSeverity(), Severity::max);
    }

    /** Whether it is a known issue, and nothing that follows from it goes beyond that. */
    public boolean isAcceptedAsKnown() {
        return cause.isAcceptedAsKnown() && consequences.stream().noneMatch(next -> next.fails(Severity.WARNING));
    }

    /** The tests during which the cause grew, or else the first consequence that has any. */
    public Optional<SuspectTests> tests() {
        return findings().stream()
                .flatMap(finding -> Stream.ofNullable(finding.tests()))
                .findFirst();
    }

    public Severity severity() {
        return consequences.stream().map(Finding::severity).reduce(cause.severity(), Severity::max);
    }
}
