package dev.binderwatch.detect.cases;

import dev.binderwatch.counter.Counters;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.leak.Exemptions;
import dev.binderwatch.leak.Exemptions.Excuse;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Suspect;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Puts a ledger's cases, as they are now, and the undecided rises beside them to {@link Exemptions}. */
final class CaseExemptions {
    private final Ledger ledger;
    private final Exemptions exemptions;
    private final boolean hasRules;
    private final Instant now;

    CaseExemptions(Ledger ledger, Rules rules, Apps apps, Instant now) {
        this.now = now;
        this.ledger = ledger;
        hasRules = Exemptions.hasRules(rules);
        exemptions = new Exemptions(
                rules,
                apps,
                hasRules ? ledger.cases().stream().map(CaseExemptions::suspect).toList() : List.of());
    }

    private static Suspect suspect(Case leak) {
        Double rate = leak.present().ratePerHour();
        Double worst = leak.worstRatePerHour();
        return new Suspect(
                leak.id(),
                leak.identity(),
                leak.cause() == null ? null : leak.cause().id(),
                leak.culprit(),
                leak.severities().seenInRun() ? leak.severities().inRun() : Severity.INFO,
                leak.stage() instanceof Stage.Withdrawn
                        ? Suspect.State.WITHDRAWN
                        : leak.isOpen() ? Suspect.State.GOING_ON : Suspect.State.ENDED,
                rate == null ? null : Rate.perHour(rate),
                worst == null ? null : Rate.perHour(worst),
                leak.past().refused(),
                leak.sightings().lastAt());
    }

    Excuse of(Case leak) {
        return exemptions.of(leak.id());
    }

    /** The case without its cause, if that is excused and explains too little of it. */
    Case asTold(Case leak) {
        return of(leak).standsAlone() ? leak.following(null) : leak;
    }

    /** A rise that an open case is about goes the way of that case. */
    boolean excuses(Undecided rise, double deviceSeconds) {
        if (!hasRules
                || ledger.open()
                        .anyMatch(leak -> rise.series().equals(leak.identity().mainSeries())
                                && leak.severities().seenInRun()
                                && !of(leak).holds())) {
            return false;
        }
        Rate rate = Rate.perHour(rise.ratePerHour());
        Leak alone = Leak.of(new Rise(rise.series(), false, true, 0, rise.rise(), rate, null));
        // A rise that a restart cut short does not say when it was.
        double began =
                rise.secondsNeeded() > 0 ? deviceSeconds - Parameters.HOUR * rise.rise() / rise.ratePerHour() : 0;
        boolean meanwhile = ledger.open().anyMatch(leak -> of(leak).holds() && leak.grewSince(began));
        return (meanwhile && exemptions.explains(rise.series(), rate))
                || exemptions.ofFurther(Suspect.of(alone, null, now)).holds();
    }

    /**
     * A total that leaks gets no case of its own while a leak within it has one. If that one is excused, this is the
     * rest of the total's rise, where that is more than healthy load.
     */
    Stream<Undecided> remainders(Observation poll) {
        return (hasRules ? poll.tracks().all().stream() : Stream.<Track>empty()).flatMap(track -> {
            FloorRise growth = track.growth();
            if (growth == null
                    || !growth.sustained()
                    || Counters.leak(track.key) == null
                    || ledger.open().anyMatch(leak -> leak.identity().series().contains(track.key))) {
                return Stream.empty();
            }
            Rate rate = Rate.perHour(growth.ratePerHour());
            double explained = exemptions.explained(track.key, rate);
            double rest = rate.objects() - explained;
            int objects = (int) (growth.rise() * rest / rate.objects());
            return explained > 0 && rest > rate.error() && objects >= track.load()
                    ? Stream.of(new Undecided(track.key, objects, rest, growth.seconds()))
                    : Stream.empty();
        });
    }

    /** The fastest rise of a total that is put down to an excused leak. Another leak as fast could hide in it. */
    double maskedPerHour() {
        return ledger.open()
                .filter(leak ->
                        !leak.identity().sender().isKnown() && !leak.identity().isAboutALimit())
                .filter(leak -> of(leak).holds() && of(leak).byCause())
                .mapToDouble(leak -> leak.measurement().rateOrZero())
                .max()
                .orElse(0);
    }
}
