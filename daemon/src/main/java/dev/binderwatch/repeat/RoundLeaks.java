package dev.binderwatch.repeat;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.leak.Attribution;
import dev.binderwatch.leak.Exemptions;
import dev.binderwatch.leak.Exemptions.Excuse;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Suspect;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The leaks that some rounds show. What the excused ones add to each series is taken out, and the rest is judged again,
 * so that any rise that is left is another leak.
 */
final class RoundLeaks {
    /** The rounds without the excused leaks. */
    final RisesByRounds rest;

    private final Exemptions exemptions;
    private final List<Written> shown = new ArrayList<>();
    private final List<Finding> ignored = new ArrayList<>();

    /** A leak with its finding. */
    record Written(Leak leak, Suspect suspect, Finding finding) {
        Written with(Excuse excuse) {
            return new Written(leak, suspect, excuse.told(finding));
        }
    }

    RoundLeaks(String device, RoundTable table, Rules rules, @Nullable HeapGrowth heap) {
        LastCounts counts = new LastCounts(table, rules);
        RisesByRounds rises = new RisesByRounds(table, counts.apps());
        List<Written> all = written(rises, new RoundFindings(device, rises, counts, heap));
        exemptions = new Exemptions(
                rules, counts.apps(), all.stream().map(Written::suspect).toList());
        if (all.stream().noneMatch(each -> excuseOf(each).holds())) {
            rest = rises;
            all.forEach(each -> shown.add(each.with(excuseOf(each))));
            return;
        }
        Map<SeriesKey, Double> explained = rises.judged().stream()
                .collect(Collectors.toMap(
                        JudgedSeries::key,
                        series -> exemptions.explained(
                                series.key(),
                                requireNonNull(rises.rise(series, true).rate()))));
        rest = new RisesByRounds(table.without(explained), counts.apps());
        List<Written> left = written(rest, new RoundFindings(device, rest, counts, heap));
        for (Written each : all) {
            boolean gone = left.stream().noneMatch(other -> other.suspect.id().equals(each.suspect.id()));
            if (gone && excuseOf(each).holds()) {
                add(each, excuseOf(each));
            }
        }
        left.forEach(each -> add(each, exemptions.ofFurther(each.suspect)));
    }

    /** A cycle's finding tells both of its halves. */
    private static List<Written> written(RisesByRounds rises, RoundFindings writer) {
        List<Leak> attributed = Attribution.of(rises);
        List<Leak> leaks = attributed.stream()
                .filter(half -> attributed.stream()
                        .noneMatch(cycle -> cycle.kind() == Kind.BINDER_CYCLE
                                && half.kind() == Kind.PROXY_GROWTH
                                && cycle.identity()
                                        .series()
                                        .contains(half.rise().series())))
                .toList();
        return leaks.stream()
                .map(leak -> {
                    Leak cause = Attribution.causeOf(leak, leaks, rises.apps()).orElse(null);
                    return new Written(
                            leak, Suspect.of(leak, cause, rises.table.last().at()), writer.of(leak, cause));
                })
                .toList();
    }

    private Excuse excuseOf(Written leak) {
        return exemptions.of(leak.suspect.id());
    }

    private void add(Written leak, Excuse excuse) {
        if (excuse.ignored()) {
            ignored.add(leak.finding);
        } else {
            shown.add(leak.with(excuse));
        }
    }

    /** With the known issues among them. */
    List<Written> shown() {
        return shown;
    }

    List<Finding> ignored() {
        return ignored;
    }

    /** The series that may leak. A doubt about a total is left to its parts, and one about a process that fails to that finding. */
    List<JudgedSeries> undecided() {
        Set<String> failing = shown.stream()
                .map(Written::finding)
                .filter(finding -> !finding.isAcceptedAsKnown())
                .flatMap(finding -> Stream.concat(Stream.of(finding.holder()), Stream.ofNullable(finding.culprit())))
                .collect(Collectors.toSet());
        return rest.judged().stream()
                .filter(each -> each.outcome() == RoundGrowth.Outcome.UNDECIDED && !rest.table.isSecondary(each.key()))
                .filter(each -> !failing.contains(requireNonNullElse(Counters.owner(each.key()), each.holder())))
                .filter(each -> !exemptions
                        .ofFurther(Suspect.of(
                                Leak.of(rest.rise(each, false)),
                                null,
                                rest.table.last().at()))
                        .holds())
                .toList();
    }
}
