package dev.binderwatch.leak;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.KnownIssue.Standing;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Signature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The only code that may excuse a rise. {@code ignore:} and {@code known:} differ only in display and budget.
 *
 * <ul>
 *   <li>A rise is explained only by an excused leak that {@link CounterLinks} links to it, and only up to that leak's
 *       rate. What remains is judged as if it stood alone.
 *   <li>A budget covers one leak, at the fastest that it has grown.
 *   <li>A crash, a refusal at a cap and a deadlock are excused only by an entry that names their kind.
 * </ul>
 */
public final class Exemptions {
    /**
     * What the user's rules make of one suspect.
     *
     * @param known the entry of {@code known:} that speaks of it, which need not accept it
     * @param standsAlone whether it is more than its excused cause explains, and so a leak of its own
     * @param byCause whether it has this standing through its cause, rather than an entry of its own
     */
    public record Excuse(boolean ignored, @Nullable Standing known, boolean standsAlone, boolean byCause) {
        public static final Excuse NONE = new Excuse(false, null, false, false);
        private static final Excuse IGNORED = new Excuse(true, null, false, false);

        public boolean holds() {
            return ignored || (known != null && known.accepted());
        }

        /** The finding as the user reads it. */
        public Finding told(Finding finding) {
            return known == null ? finding : finding.knownAs(known);
        }
    }

    private final Rules rules;
    private final Apps apps;
    private final Map<String, Excuse> excuses = new HashMap<>();
    /** The suspects that an entry names, and those that need no excuse. Only these explain other rises. */
    private final List<Suspect> explaining = new ArrayList<>();
    /** The one leak that each entry with a budget covers. */
    private final Map<KnownIssue, Signature> covered = new HashMap<>();

    public Exemptions(Rules rules, Apps apps, List<Suspect> suspects) {
        this.rules = rules;
        this.apps = apps;
        weigh(suspects);
    }

    /** Adds suspects, after those that it has. */
    public void weigh(List<Suspect> suspects) {
        if (hasRules(rules)) {
            // Causes come before what follows from them, and a budget goes to a warning before a rise that may be none.
            suspects.stream()
                    .sorted(Comparator.comparing((Suspect each) -> each.causeId() != null)
                            .thenComparing(each -> each.severity() == Severity.INFO))
                    .forEachOrdered(each -> excuses.put(each.id(), excuseOf(each)));
        }
    }

    /** Without rules nothing is excused, and callers need not list their suspects. */
    public static boolean hasRules(Rules rules) {
        return !rules.ignores().isEmpty() || !rules.known().isEmpty();
    }

    /** Lets leaks that need no excuse here explain other rises too: those that a finding already tells. */
    public Exemptions besides(List<Suspect> told) {
        explaining.addAll(told);
        return this;
    }

    public Excuse of(String suspectId) {
        return excuses.getOrDefault(suspectId, Excuse.NONE);
    }

    /** For a suspect that was not among the first ones, such as what remains of a rise. */
    public Excuse ofFurther(Suspect suspect) {
        return byEntry(suspect, suspect.culprit());
    }

    private Excuse excuseOf(Suspect suspect) {
        Excuse ofCause = suspect.causeId() == null || suspect.isFailure() ? Excuse.NONE : of(suspect.causeId());
        Excuse own;
        if (!ofCause.holds()) {
            own = byEntry(suspect, suspect.culprit());
            own = ofCause.known() == null || own.holds() ? own : inherited(ofCause);
        } else if (isExplained(suspect)) {
            return inherited(ofCause);
        } else {
            own = byEntry(suspect, suspect.identity().sender().name());
            own = new Excuse(own.ignored(), own.known(), true, false);
        }
        if (own.holds() && suspect.state() != Suspect.State.WITHDRAWN) {
            explaining.add(suspect);
        }
        return own;
    }

    private static Excuse inherited(Excuse ofCause) {
        return new Excuse(ofCause.ignored(), ofCause.known(), false, true);
    }

    /** Of several entries that match, one that excuses it counts. */
    private Excuse byEntry(Suspect suspect, @Nullable String culprit) {
        LeakIdentity leak = suspect.identity();
        if (rules.ignores().stream().anyMatch(entry -> matches(entry, suspect, culprit))) {
            return Excuse.IGNORED;
        }
        Signature signature = Signature.of(leak.kind(), leak.holder(), culprit, leak.subject());
        Standing best = null;
        for (KnownIssue entry : rules.known()) {
            // A table that is nearly full is no growth, so a budget covers it only through the leak that fills it.
            boolean applies = !suspect.cameToNothing()
                    && matches(entry.match(), suspect, culprit)
                    && !(entry.hasBudget()
                            && leak.kind() == Kind.NEAR_LIMIT
                            && !entry.match().namesKind());
            if (applies && (best == null || !best.accepted())) {
                Standing standing = standing(entry, suspect, signature);
                best = best == null || standing.state().compareTo(best.state()) < 0 ? standing : best;
            }
        }
        return new Excuse(false, best, false, false);
    }

    private static boolean matches(Rules.Ignore entry, Suspect suspect, @Nullable String culprit) {
        LeakIdentity leak = suspect.identity();
        return entry.matches(leak.kind(), leak.holder(), culprit, leak.subject())
                && (entry.namesKind() || !suspect.isFailure());
    }

    private Standing standing(KnownIssue entry, Suspect suspect, Signature signature) {
        if (entry.hasBudget()
                && !covered.computeIfAbsent(entry, unused -> signature).agreesWith(signature)) {
            return entry.takenByAnother();
        }
        Rate rate = suspect.worstRate();
        return entry.standing(
                rate == null ? null : rate.perHour(), rate == null ? null : rate.perRound(), suspect.seenAt());
    }

    /**
     * A finding is about the whole run, so its worst rate counts. Without rates to compare, there is only the link that
     * made it a consequence.
     */
    private boolean isExplained(Suspect effect) {
        Rate rate = effect.worstRate();
        SeriesKey series = effect.identity().mainSeries();
        Suspect cause = explaining.stream()
                .filter(leak -> leak.id().equals(effect.causeId()))
                .findFirst()
                .orElse(null);
        if (rate == null || series == null || cause == null || cause.worstRate() == null) {
            return true;
        }
        // A table that is nearly full is measured by whichever series was there, which need not be linked itself.
        int least = effect.identity().isAboutALimit() ? 1 : 0;
        return covers(sum(series, rate, cause, least), rate);
    }

    /** How much of a series' rise the excused leaks account for, in the unit of its rate. */
    public double explained(SeriesKey series, Rate rate) {
        return sum(series, rate, null, 0);
    }

    /** Whether they account for all of it, as far as the rates can be trusted. */
    public boolean explains(SeriesKey series, Rate rate) {
        return covers(explained(series, rate), rate);
    }

    private static boolean covers(double explained, Rate rate) {
        return explained > 0 && explained >= rate.objects() - rate.error();
    }

    /** The findings of one story count the same objects, so only the one that explains most is added. */
    private double sum(SeriesKey series, Rate rate, @Nullable Suspect cause, int leastOfCause) {
        Map<String, Double> byStory = explaining.stream()
                .filter(leak -> leak.state() == Suspect.State.GOING_ON || leak.equals(cause))
                .collect(Collectors.toMap(
                        leak -> requireNonNullElse(leak.causeId(), leak.id()),
                        leak -> share(
                                leak,
                                cause == null ? leak.rate() : leak.worstRate(),
                                series,
                                rate,
                                leak.equals(cause) ? leastOfCause : 0),
                        Math::max));
        return Math.min(
                rate.objects(),
                byStory.values().stream().mapToDouble(share -> share).sum());
    }

    private double share(Suspect leak, @Nullable Rate own, SeriesKey series, Rate rate, int leastEntries) {
        if (series.equals(leak.identity().mainSeries())) {
            // The leak is that counter's rise, at whatever rate it is measured now.
            return rate.objects();
        }
        if (own == null || CounterLinks.isTooFast(own.objects(), rate.objects())) {
            return 0;
        }
        int entries = Math.max(leastEntries, CounterLinks.entriesPerObject(leak.identity(), series, apps));
        return entries * (own.objects() + own.error());
    }
}
