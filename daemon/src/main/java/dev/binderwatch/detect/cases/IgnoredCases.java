package dev.binderwatch.detect.cases;

import dev.binderwatch.counter.Accounting;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Leak;
import dev.binderwatch.detect.blame.CauseRules;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Undecided;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides what the user's ignore rules hide: the leaks that they match, and the growth that those leaks explain. */
final class IgnoredCases {
    private final Ledger ledger;
    private final Identities identities;
    private final Predicate<Case> matchesRule;

    IgnoredCases(Ledger ledger, Identities identities, Predicate<Case> matchesRule) {
        this.ledger = ledger;
        this.identities = identities;
        this.matchesRule = matchesRule;
    }

    /** What follows from an ignored leak is hidden with it, short of a crash. */
    boolean hides(Case leak) {
        Case told = asTold(leak);
        Case cause = told.kind() == Kind.CRASH ? null : ledger.causeOf(told);
        return matchesRule.test(told) || (cause != null && matchesRule.test(cause));
    }

    /** A case stands alone if its cause is ignored, and the ignored leaks explain too little of it. */
    Case asTold(Case leak) {
        Case cause = ledger.causeOf(leak);
        Double rate = leak.measurement().ratePerHour();
        SeriesKey series = leak.identity().mainSeries();
        if (cause == null
                || cause.measurement().ratePerHour() == null
                || rate == null
                || series == null
                || leak.identity().isAboutALimit()) {
            return leak;
        }
        return matchesRule.test(cause) && !explain(series, rate, leak) ? leak.following(null) : leak;
    }

    /** Whether a rise is an ignored leak, or is one of the counters that such a leak moves. */
    boolean explain(Undecided rise) {
        return ledger.cases().stream().anyMatch(leak -> leak.identity().series().contains(rise.series()) && hides(leak))
                || explain(rise.series(), rise.ratePerHour(), null);
    }

    private boolean explain(SeriesKey series, double ratePerHour, @Nullable Case self) {
        Leak counted = Counters.leak(series);
        // The cases of one story count the same objects, so only the fastest of each is added.
        Map<String, Double> byStory = ledger.cases().stream()
                .filter(leak -> !leak.equals(self) && (leak.isOpen() || self == null || self.follows(leak)))
                .filter(leak -> matchesRule.test(leak.following(null)))
                .filter(leak ->
                        (self != null && self.follows(leak)) || CauseRules.addsTo(leak.identity(), series, identities))
                .collect(Collectors.toMap(
                        leak -> leak.cause() == null ? leak.id() : leak.cause().id(),
                        leak -> leak.measurement().rateOrZero(),
                        Math::max));
        return counted != null
                && !byStory.isEmpty()
                && Accounting.explainMost(
                        byStory.values().stream().mapToDouble(rate -> rate), counted.kind(), ratePerHour);
    }

    /** The fastest growth of a total that is put down to an ignored leak. Another leak as fast could hide in it. */
    double maskedPerHour() {
        return ledger.open()
                .filter(leak ->
                        !leak.identity().sender().isKnown() && !leak.identity().isAboutALimit())
                .filter(leak -> hides(leak) && !matchesRule.test(leak.following(null)))
                .mapToDouble(leak -> leak.measurement().rateOrZero())
                .max()
                .orElse(0);
    }
}
