package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.CounterLinks;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Relates the cases that one leak gives rise to, so that the user reads one story, led by its cause. */
final class Causes {

    /** Without rates to compare, a cause must have this share of the effect's pile. */
    private static final double SHARE_OF_PILE = 0.2;

    private Causes() {}

    /** Gives each open case its cause, or none. */
    static void relate(Map<String, Case> cases, Identities identities) {
        List<Case> open = cases.values().stream()
                .filter(Case::isOpen)
                .sorted(Comparator.comparingInt(Causes::rank))
                .toList();
        for (Case effect : open) {
            Case found = open.stream()
                    .filter(other -> explains(other, effect, identities))
                    .max(Comparator.comparing(effect::follows)
                            .thenComparingInt(other -> -rank(other))
                            .thenComparingInt(other ->
                                    requireNonNullElse(other.measurement().value(), 0)))
                    .orElse(null);
            Case earlier = causeOf(effect, cases);
            if (found != null) {
                link(effect, root(found, cases), cases);
            } else if (earlier != null && hasOutlived(effect, earlier)) {
                cases.computeIfPresent(effect.id(), (id, leak) -> leak.following(null));
            }
        }
    }

    static @Nullable Case causeOf(Case effect, Map<String, Case> cases) {
        return effect.cause() == null ? null : cases.get(effect.cause().id());
    }

    private static Case root(Case found, Map<String, Case> cases) {
        Case current = cases.getOrDefault(found.id(), found);
        return requireNonNullElse(causeOf(current, cases), current);
    }

    private static void link(Case effect, Case cause, Map<String, Case> cases) {
        if (cause.id().equals(effect.id())) {
            return;
        }
        cases.computeIfPresent(effect.id(), (id, leak) -> leak.following(new Case.Cause(cause.id(), cause.culprit())));
        boolean inThisRun = effect.severities().seenInRun();
        if (effect.kind() == Kind.CRASH) {
            cases.put(cause.id(), cause.with(cause.severities().crashed(inThisRun)));
        } else if (effect.kind() == Kind.NEAR_LIMIT && inThisRun) {
            cases.put(cause.id(), cause.with(cause.severities().proven()));
        }
    }

    /** Whether the effect has outgrown, or outlived, what seemed to explain it. */
    private static boolean hasOutlived(Case effect, Case cause) {
        return cause.severity() == Severity.INFO
                || cause.stage() instanceof Stage.Withdrawn
                || (!cause.isOpen() && effect.kind() != Kind.CRASH && !(effect.stage() instanceof Stage.Falling));
    }

    private static int rank(Case leak) {
        return CounterLinks.rank(leak.kind());
    }

    private static boolean explains(Case cause, Case effect, Identities identities) {
        // What an earlier run saw cannot follow from something that it did not see.
        if (!effect.severities().seenInRun() && !effect.follows(cause)) {
            return false;
        }
        if (effect.identity().isToldBetterBy(cause.identity())) {
            return effect.identity().isAboutProxies() || cause.severity().reaches(effect.severity());
        }
        if (rank(cause) >= rank(effect) || !isLargeEnough(cause, effect)) {
            return false;
        }
        return effect.identity().isAboutALimit()
                ? CounterLinks.fills(cause.identity(), effect.identity(), identities)
                : CounterLinks.mayCause(cause.identity(), effect.identity(), identities);
    }

    /** Compares their rates, or without those their sizes. An early hint must fit more closely than a warning. */
    private static boolean isLargeEnough(Case cause, Case effect) {
        Double causeRate = cause.measurement().ratePerHour();
        Double effectRate = effect.measurement().ratePerHour();
        boolean minor = cause.severity() == Severity.INFO;
        boolean outgrown = !(cause.stage() instanceof Stage.Growing)
                || (causeRate == null && effectRate != null)
                || cause.objects().size() < effect.objects().size() / 2;
        if (minor && effect.severity() != Severity.INFO && outgrown) {
            return false;
        }
        if (causeRate != null && effectRate != null) {
            return CounterLinks.isFastEnough(causeRate, effectRate)
                    && cause.grewSince(effect.objects().since())
                    && !(minor && CounterLinks.isTooFast(causeRate, effectRate));
        }
        Integer objects = cause.measurement().value();
        return (effect.kind() == Kind.CRASH && !minor && causeRate != null)
                || (objects != null && objects >= sizeOf(effect) * SHARE_OF_PILE);
    }

    /** A message about a limit may give no count. */
    private static int sizeOf(Case effect) {
        Forecast forecast = effect.measurement().forecast();
        return requireNonNullElse(effect.measurement().value(), forecast == null ? 0 : forecast.limit());
    }
}
