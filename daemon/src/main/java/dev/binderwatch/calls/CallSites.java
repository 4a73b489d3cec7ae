package dev.binderwatch.calls;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.catalogue.Registrations;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Chooses the lines behind a leak. A dump counts calls, not objects, so it explains a finding and never makes one. */
public final class CallSites {
    /** How far the calls that were not undone may lie from the leaked objects, as a share of those. */
    private static final double TOLERANCE = 0.25;

    /** Words that most interfaces and methods have in their names. */
    private static final Set<String> COMMON_WORDS =
            Set.of("on", "listener", "callback", "change", "changed", "manager", "service");

    private CallSites() {}

    /** The lines whose calls were not all undone, the likeliest leak first, for a dump that comes without counts. */
    public static List<CallSite> likeliest(List<CallDump> dumps, Mapping mapping) {
        return dumps.stream()
                .flatMap(dump -> sitesIn(mapping.undo(dump)))
                .filter(site -> site.left() > 0 && site.family.keeps())
                .sorted(Comparator.comparing((Site site) -> Ranking.replaces(site) || !site.family.surelyKeeps())
                        .thenComparing(site -> site.call().appFrame() == null)
                        .thenComparingInt(site -> -site.left())
                        .thenComparing(Ranking.BY_CODE))
                .map(Site::told)
                .toList();
    }

    /**
     * The finding with the lines that can have made its objects, or as it was if there are none.
     *
     * @param dump the calls of the app that leaks, over {@code rounds} rounds of the scenario
     */
    public static Finding explain(Finding leak, CallDump dump, int rounds) {
        List<Site> sites = sitesIn(dump).toList();
        double objects = Objects.requireNonNullElse(leak.perIteration(), 0.0) * rounds;
        List<Site> chosen = choose(leak, sites, objects);
        return chosen.isEmpty()
                ? leak
                : leak.withCallSites(chosen.stream().map(Site::told).toList())
                        .withWords(leak.summary() + " " + CallWords.of(chosen, rounds), leak.advice());
    }

    private static Stream<Site> sitesIn(CallDump dump) {
        return dump.sections().stream().flatMap(section -> Family.of(Call.in(section)).stream()
                .flatMap(family -> Pairing.sites(section.process(), family).stream()));
    }

    /** Takes the first of ever wider circles that holds a line. */
    private static List<Site> choose(Finding leak, List<Site> sites, double objects) {
        List<Registration> entries = Registrations.behind(leak);
        String subject = Objects.requireNonNullElse(leak.subject(), "");
        double slack = Math.max(1, objects * TOLERANCE);
        Predicate<Site> ofKind = site -> site.family.entry() == null
                ? entries.isEmpty() && sharesAWord(subject, site)
                : entries.contains(site.family.entry());
        Predicate<Site> keepsKind = ofKind.and(site -> site.family.keeps());
        Predicate<Site> possible = site -> entries.isEmpty() && site.family.keeps() && mayLeave(subject, site);
        Predicate<Site> open = site -> site.left() > 0;
        Predicate<Site> fits = open.and(site -> Math.abs(site.left() - objects) <= slack);
        List<Site> openOfKind = sites.stream().filter(keepsKind.and(open)).toList();
        double missedByAll = Math.abs(leftBy(openOfKind) - objects);
        boolean allLeak = missedByAll <= slack
                && openOfKind.stream().allMatch(site -> Math.abs(site.left() - objects) > missedByAll);
        return Stream.of(
                        keepsKind.and(open).and(site -> allLeak),
                        keepsKind.and(fits),
                        // A call may leave more than one object, and some of the calls may leave none.
                        keepsKind.and(open).and(site -> site.left() >= objects * TOLERANCE),
                        // An undo that passes another object balances the counts, and leaves the first behind.
                        keepsKind.and(
                                site -> !entries.isEmpty() && (site.left() > 0 || site.calls() >= objects - slack)),
                        possible.and(fits).and(site -> !Ranking.replaces(site)),
                        ofKind.and(fits),
                        possible.and(open).and(site -> !Ranking.replaces(site)),
                        keepsKind.and(site -> site.calls() >= objects - slack),
                        possible.and(fits))
                .map(circle -> sites.stream()
                        .filter(circle)
                        .sorted(byFit(objects, entries))
                        .toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** Lines that share undos are counted once together. */
    private static int leftBy(List<Site> sites) {
        return Pairing.sum(sites.stream().map(site -> site.rivals).distinct().toList(), rivals -> rivals.get(0)
                .left());
    }

    private static Comparator<Site> byFit(double objects, List<Registration> entries) {
        // Had a registry grown, it would be what the finding names.
        Predicate<Site> inOtherRegistry = site -> {
            Registration entry = site.family.entry();
            return entry != null && entry.registry() != null && !entries.contains(entry);
        };
        return Comparator.comparing(inOtherRegistry::test)
                .thenComparingDouble((Site site) -> Math.abs(leftAtMost(site) - objects))
                .thenComparing(Ranking.BY_CODE);
    }

    /** Where the counts balance, the undos from other classes are the first to doubt. */
    private static int leftAtMost(Site site) {
        return site.left() > 0 ? site.left() : site.calls() - site.undoneInClass;
    }

    /** The catalogue says what its entries leave, so they do not explain proxies of another interface. */
    private static boolean mayLeave(String subject, Site site) {
        Registration entry = site.family.entry();
        return entry == null || subject.isEmpty() || entry.callback() == null || subject.equals(entry.callback());
    }

    /** Whether the leaked interface reads as if it belonged to the call, as IRotationWatcher does to watchRotation. */
    private static boolean sharesAWord(String subject, Site site) {
        Call call = site.call();
        List<String> ofCall = Verbs.words(
                Registration.title(call.aidl().name()) + "." + call.sdk().method());
        return Verbs.words(Registration.nameOf(subject)).stream()
                .anyMatch(word -> !COMMON_WORDS.contains(word) && ofCall.contains(word));
    }
}
