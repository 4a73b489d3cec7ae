package dev.binderwatch.repeat;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.counter.Accounting;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.blame.CauseRules;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The leaks that some rounds show, each with its cause and its finding. */
final class RoundLeaks {
    /** A fitted rate is trusted to within this many standard errors. */
    private static final double ERRORS = 3;

    final RoundTable table;
    final SeriesJudge judge;
    private final Rules rules;
    private final List<Growing> growing;
    private final Identities identities;
    private final Map<Suspect, Finding> findings = new LinkedHashMap<>();

    RoundLeaks(String device, RoundTable table, Rules rules, @Nullable HeapGrowth heap) {
        this.table = table;
        this.rules = rules;
        judge = SeriesJudge.of(table);
        growing = Growing.in(table, judge);
        Observation seen = RoundTracks.observe(table, growing, rules);
        identities = seen.identities();
        List<Suspect> suspects = Attribution.of(table, judge, growing);
        suspects.forEach(effect -> effect.cause = causeOf(effect, suspects));
        RoundFindings writer = new RoundFindings(device, table, seen, heap);
        suspects.forEach(suspect -> findings.put(suspect, writer.of(suspect)));
    }

    private @Nullable Suspect causeOf(Suspect effect, List<Suspect> suspects) {
        double rate = effect.main.perRound();
        return suspects.stream()
                .filter(cause -> CauseRules.rank(cause.kind) < CauseRules.rank(effect.kind)
                        && CauseRules.feeds(cause.identity(), effect.identity(), identities)
                        && Accounting.isFastEnough(cause.main.perRound(), rate)
                        && !Accounting.isTooFast(cause.main.perRound(), rate))
                .min(Comparator.comparingInt(cause -> CauseRules.rank(cause.kind)))
                .orElse(null);
    }

    Finding finding(Suspect suspect) {
        return requireNonNull(findings.get(suspect));
    }

    /** The finding with its standing as a known issue. It shares that of its cause only if that explains most of it. */
    Finding told(Suspect suspect) {
        Suspect root = suspect.root();
        boolean explained =
                Accounting.explainMost(DoubleStream.of(root.main.perRound()), suspect.kind, suspect.main.perRound());
        return rules.withKnownIssue(finding(suspect), explained ? finding(root) : null);
    }

    private boolean matchesRule(Suspect suspect) {
        return rules.ignores(finding(suspect));
    }

    /** The leaks that no ignore rule matches. */
    List<Suspect> shown() {
        return findings.keySet().stream()
                .filter(suspect -> !matchesRule(suspect))
                .toList();
    }

    /** The leaks that an ignore rule matches, and their consequences. */
    List<Suspect> ignored() {
        return findings.keySet().stream()
                .filter(suspect -> matchesRule(suspect) || matchesRule(suspect.root()))
                .toList();
    }

    /** The same rounds without what the ignored leaks add to each series, so that any growth that is left is another leak. */
    RoundTable withoutIgnored() {
        List<Suspect> ignored =
                findings.keySet().stream().filter(this::matchesRule).toList();
        return table.without(
                growing.stream().collect(Collectors.toMap(Growing::key, series -> explained(series, ignored))));
    }

    private double explained(Growing series, List<Suspect> ignored) {
        Leak counted = Counters.leak(series.key());
        if (counted == null || ignored.stream().anyMatch(leak -> leak.main.equals(series))) {
            return counted == null ? 0 : series.perRound();
        }
        // The findings of one story count the same objects, so only the fastest of each is added.
        Map<Suspect, Double> byStory = ignored.stream()
                .filter(leak -> CauseRules.addsTo(leak.identity(), series.key(), identities))
                .collect(Collectors.toMap(
                        Suspect::root,
                        leak -> Accounting.explained(
                                leak.main.perRound()
                                        + ERRORS * leak.main.growth().error(),
                                counted.kind(),
                                series.perRound()),
                        Math::max,
                        LinkedHashMap::new));
        return Math.min(
                series.perRound(),
                byStory.values().stream().mapToDouble(rate -> rate).sum());
    }

    /** The series that may leak. A doubt about a total is left to its parts, and one about a process with a finding to that. */
    List<Growing> undecided() {
        Set<String> named = shown().stream()
                .flatMap(suspect -> Stream.concat(Stream.of(suspect.holder()), Stream.ofNullable(suspect.culprit)))
                .collect(Collectors.toSet());
        return growing.stream()
                .filter(each -> each.outcome() == RoundGrowth.Outcome.UNDECIDED && !table.isSecondary(each.key()))
                .filter(each -> !named.contains(requireNonNullElse(Counters.owner(each.key()), each.holder())))
                .toList();
    }
}
