package dev.binderwatch.repeat;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What some rounds cannot show: why they may not pass, and how far a pass goes. */
final class Caveats {
    /** Scenarios leak a few objects a round, so a run that would miss this many says nothing. */
    private static final double TOO_NOISY = 10;

    /** The same for the totals, in which one app's start moves dozens. */
    private static final double TOO_NOISY_TOTAL = 50;

    /** The sources without which a kind of leak goes unseen. */
    private static final List<String> NEEDED =
            List.of("binder_stats", "binder_state", "meminfo", "services", "binder_proxies");

    private static final Set<Metric> PROXIES = Set.of(Metric.BINDER_REFS, Metric.PROXY_BINDERS, Metric.UID_PROXIES);
    private static final int MAX_NAMED = 5;

    private final RoundTable table;
    private final Function<SeriesKey, String> titles;
    private final Optional<Sensitivity> byOwner;
    private final Optional<Sensitivity> totals;

    Caveats(RoundTable table, SeriesJudge judge, Function<SeriesKey, String> titles) {
        this.table = table;
        this.titles = titles;
        byOwner = Sensitivity.byOwner(table, judge);
        totals = Sensitivity.ofTotals(table, judge);
    }

    @Nullable
    Double detectable() {
        return byOwner.map(Sensitivity::perRound).orElse(null);
    }

    /** Why the rounds cannot pass, as a sentence. */
    Optional<String> doubt(List<JudgedSeries> undecided) {
        return restarting()
                .or(this::unread)
                .or(() -> undecided.stream().findFirst().map(this::mayGrow))
                .or(() -> tooNoisy(byOwner, TOO_NOISY))
                .or(() -> tooNoisy(totals, TOO_NOISY_TOTAL))
                .or(() -> byOwner.isEmpty()
                        ? Optional.of(
                                "No counter was read after a garbage collection in enough rounds. `binderwatch doctor` says what the device offers.")
                        : Optional.empty());
    }

    /** Each restart of system_server empties every table, so the rounds between them must be enough. */
    private Optional<String> restarting() {
        boolean enough = table.keys().stream()
                .filter(key -> Counters.holder(key).equals(SYSTEM_SERVER))
                .anyMatch(key ->
                        Sensitivity.reachesFarEnough(table, table.views(key).get(0)));
        return table.restarts(SYSTEM_SERVER) == 0 || enough
                ? Optional.empty()
                : Optional.of(systemRestarts() + ", which frees whatever a round has left. Take that out of the"
                        + " scenario, or give more rounds.");
    }

    private String systemRestarts() {
        boolean rebooted = table.reboots() > 0;
        return (rebooted ? "The device rebooted in " : "system_server restarted in ")
                + (rebooted ? table.reboots() : table.restarts(SYSTEM_SERVER)) + " of "
                + Units.count(table.rounds(), "round");
    }

    private Optional<String> unread() {
        for (String source : NEEDED) {
            Optional<String> often = tooOften(reading -> reading.failed().contains(source));
            if (often.isPresent()) {
                return Optional.of(
                        "Reading " + source + " failed in " + often.get() + ". `binderwatch doctor` says why.");
            }
        }
        return tooOften(reading -> reading.counts().stream()
                        .noneMatch(count -> PROXIES.contains(count.key().metric())))
                .map(often -> "Proxies were not counted in " + often
                        + ". Their sources are switched off, held back by --gentle, or not offered by this device.");
    }

    /** Such as {@code 9 of 21 readings}, if that is more than a pass may miss. */
    private Optional<String> tooOften(Predicate<RoundReading> missed) {
        int all = table.readings().size();
        long count = table.readings().stream().filter(missed).count();
        return all - count >= Verdict.MIN_COVERAGE * all
                ? Optional.empty()
                : Optional.of(count + " of " + Units.count(all, "reading"));
    }

    private String mayGrow(JudgedSeries series) {
        String grows = "It is undecided whether " + titles.apply(series.key()) + " leak: they rose by about "
                + Wording.number(series.perRound()) + " a round";
        return series.series().collected().steps().length == 0
                ? grows + ", which may be garbage that was not collected."
                : grows + ", but may still level off. Give about " + 2 * table.rounds() + " rounds to tell.";
    }

    private Optional<String> tooNoisy(Optional<Sensitivity> found, double most) {
        return found.filter(each -> each.perRound() > most)
                .map(each -> "The device is too noisy: a leak of " + Wording.number(most) + " a round could hide in "
                        + titles.apply(each.noisiest()) + ". Give more rounds, or a quieter device.");
    }

    /** A sentence each. Those on how small a leak would have shown are only for rounds that pass. */
    List<String> notes(boolean passing) {
        List<String> notes = new ArrayList<>();
        long system = table.restarts(SYSTEM_SERVER);
        if (system > 0) {
            notes.add(systemRestarts() + ", and counting began again each time.");
        }
        List<String> restarting = table.keys().stream()
                .map(SeriesKey::process)
                .distinct()
                .filter(process ->
                        table.last().pidOf(process) != null && 2 * (table.restarts(process) - system) > table.rounds())
                .limit(MAX_NAMED)
                .toList();
        if (!restarting.isEmpty()) {
            notes.add(String.join(", ", restarting) + " restarted in most rounds. What a process holds goes with it, so"
                    + " only what others keep of it was counted.");
        }
        byOwner.filter(unused -> passing).ifPresent(owners -> notes.addAll(reach(owners)));
        return notes;
    }

    private List<String> reach(Sensitivity owners) {
        List<String> notes = new ArrayList<>();
        if (owners.perRound() > 1) {
            List<String> named =
                    owners.blunt().stream().limit(MAX_NAMED).map(titles).toList();
            int more = owners.blunt().size() - named.size();
            notes.add("A leak of one object a round would have shown, except in " + String.join(", ", named)
                    + (more > 0 ? " and " + Units.count(more, "other counter") : "")
                    + ". Those move so much that it takes up to " + Wording.number(owners.perRound()) + " a round.");
        }
        totals.filter(total -> total.perRound() > owners.perRound())
                .ifPresent(total ->
                        notes.add("Some counters add up all apps, so a leak that shows only there must be larger: "
                                + Wording.number(total.perRound()) + " a round for " + titles.apply(total.noisiest())
                                + "."));
        return notes;
    }
}
