package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Present.Stretch;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Progress;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.growth.Parameters;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the {@link Present} of an open case up to date, from the readings of its main counter. Claims cannot do that:
 * they go on for a while after a leak has stopped, and after a kill they return only once it has grown large again.
 */
final class Following {
    /** A known leak is back when it has gained this share of the smallest rise that the growth test waits for. */
    private static final double RETURN_SHARE = 0.25;
    /** One that has slowed to less than half of its rate has to show this share. */
    private static final double SLOW_SHARE = 0.5;

    /** A leak that is so many times faster than before has a new rate. */
    private static final double FASTER = 2;

    /** A short stretch can be off by a stair at each end, and its stairs may be higher than any that was read before. */
    private static final double SCATTERS = 3;

    private final Case leak;
    private final Present before;
    private final Track main;

    private Following(Case leak, Track main) {
        this.leak = leak;
        this.before = leak.present();
        this.main = main;
    }

    static Case updated(Case leak, Observation poll) {
        if (!leak.isOpen()) {
            return leak;
        }
        Present before = leak.present();
        Measurement claimed = leak.measurement();
        Track main = poll.mainTrack(leak.identity());
        Double rate = claimed.ratePerHour();
        if (main == null || rate == null || rate <= 0) {
            return leak.with(withoutTrend(leak, poll));
        }
        if (before.lifeBegan() != null && main.lastTime() < before.lifeBegan()) {
            return leak; // The count has not been read since the death.
        }
        return new Following(leak, main).followed(rate);
    }

    /** For a leak that is known by its size or from a message, or whose count is too small to follow. */
    private static Present withoutTrend(Case leak, Observation poll) {
        Present before = leak.present();
        Measurement claimed = leak.measurement();
        Integer held = HeldObjects.count(leak.identity(), poll);
        Present read = held == null
                ? before
                : before.read(poll.now(), before.growingSince(), before.stretch(), before.scatter());
        boolean freed = leak.hasEnded() || leak.stage() instanceof Stage.Falling;
        return freed
                ? read.showing(held != null ? held : before.value(), before.ratePerHour(), claimed.forecast(), false)
                : read.showing(
                        claimed.value(),
                        claimed.ratePerHour(),
                        claimed.forecast(),
                        leak.stage() instanceof Stage.Growing);
    }

    private Case followed(double claimedRate) {
        double began = leak.objects().since();
        if (before.lifeBegan() == null
                && main.progressSince(began).largestFall() > leak.objects().size() / 2) {
            // Most of what this count gains is garbage, and only the growth test can tell its floor from that.
            return show(
                    null, claimedRate, leak.stage() instanceof Stage.Growing && main.growthByAnyTest() != null, began);
        }
        Stretch stretch = before.stretch();
        double lastRate = requireNonNullElse(before.ratePerHour(), claimedRate);
        if (stretch == null || !before.hasStopped()) {
            double since = stretch == null ? riseBegan(began, lastRate) : stretch.since();
            Double stopped = main.progressSince(since).stoppedAt(lastRate, stretch == null ? 0 : before.scatter());
            if (stopped != null) {
                // A hint's rate may be that of garbage, so later readings are not held against it.
                return leak.severity() == Severity.INFO
                        ? show(null, claimedRate, false, since)
                        : level(new Stretch(stopped, lastRate));
            }
            if (stretch == null) {
                return show(null, claimedRate, leak.stage() instanceof Stage.Growing, since);
            }
            return growing(spedUp(stretch, lastRate), claimedRate);
        }
        Double ofBatches = rateOfBatches(stretch.since());
        if (ofBatches != null) {
            return show(new Stretch(stretch.since(), ofBatches), ofBatches, true, stretch.since(), true);
        }
        Double resumed = resumedAt(stretch);
        if (resumed != null && wasOneStair(stretch, claimedRate)) {
            return show(null, claimedRate, true, began);
        }
        return resumed == null ? level(stretch) : growing(new Stretch(resumed, stretch.earlierRate()), claimedRate);
    }

    /** A case can be older than the rise that its rate is of, as when a hint about load came before the leak. */
    private double riseBegan(double caseBegan, double rate) {
        FloorRise rise = main.growth();
        Progress progress = main.progressSince(caseBegan);
        if (progress.readings() == 0) {
            return caseBegan;
        }
        return rise != null
                ? progress.beganAt(rate, rise.from())
                : Math.max(progress.beganAt(rate, caseBegan), before.growingSince());
    }

    /**
     * Growth that was over within a few readings was one batch, and its rate says only how often the count is read. When
     * the next batch has come, the wait for it gives the rate. Null until then, and after longer growth or a death.
     */
    private @Nullable Double rateOfBatches(double stopped) {
        int readings = main.readingsSince(before.growingSince()) - main.readingsSince(stopped) + 1;
        if (readings >= Parameters.FEWEST_READINGS || isNewLife(stopped)) {
            return null;
        }
        // A count is followed only once it is large, so its first reading may be the batch.
        int sinceBefore = before.growingSince() < main.firstTime() ? main.value() : main.rise(before.growingSince());
        int batch = sinceBefore - main.rise(stopped);
        double least = RETURN_SHARE * main.ordinaryLoad();
        return batch > least ? main.progressSince(stopped).paceOfGain(Math.max(least, batch / 2.0)) : null;
    }

    private boolean isNewLife(double since) {
        return before.lifeBegan() != null && before.lifeBegan() == since;
    }

    /** Whether the stop was only the pause after a stair, whose steep rate the whole rise has since been seen not to have. */
    private boolean wasOneStair(Stretch stop, double claimedRate) {
        FloorRise whole = main.growth();
        return before.lifeBegan() == null
                && whole != null
                && whole.sustained()
                && whole.from() < stop.since()
                && stop.earlierRate() > FASTER * claimedRate;
    }

    /** The stretch, or its last part if the leak has been more than twice as fast there. */
    private Stretch spedUp(Stretch stretch, double rate) {
        double least = Math.max(SLOW_SHARE * main.ordinaryLoad(), SCATTERS * before.scatter());
        Double since = main.progressSince(stretch.since()).resumedAt(2 * FASTER * rate, least);
        Double own = since == null ? null : ownRate(main.progressSince(since));
        return since != null && own != null && own > FASTER * rate ? new Stretch(since, rate) : stretch;
    }

    private Case level(Stretch stretch) {
        return show(stretch, stretch.earlierRate(), false, stretch.since());
    }

    private Case growing(Stretch stretch, double claimedRate) {
        double rate = rateOf(stretch, claimedRate);
        return rate > 0 ? show(stretch, rate, true, stretch.since()) : level(stretch);
    }

    /** When a leak that had stopped, or had been interrupted, began to grow again; null if it has not. */
    private @Nullable Double resumedAt(Stretch stretch) {
        double rate = stretch.earlierRate();
        Progress progress = main.progressSince(stretch.since());
        // The bug is still there after a death, so the leak is then expected back, and need not stand clear of the
        // scatter.
        boolean newLife = isNewLife(stretch.since());
        double least = RETURN_SHARE * main.ordinaryLoad();
        double noise = Parameters.FALL_MARGIN * before.scatter();
        Double resumed = newLife && isBackAtOnce(progress, rate, least)
                ? Double.valueOf(stretch.since())
                : progress.resumedAt(rate, newLife ? least : Math.max(least, noise));
        if (resumed != null && main.progressSince(resumed).stoppedAt(rate, before.scatter()) == null) {
            return resumed;
        }
        FloorRise judged = judgedSince(stretch.since());
        if (judged != null) {
            return main.progressSince(judged.from()).stoppedAt(judged.ratePerHour(), 0) == null
                    ? Double.valueOf(judged.from())
                    : null;
        }
        return growsSlowly(stretch.since(), Math.max(SLOW_SHARE * main.ordinaryLoad(), noise))
                ? Double.valueOf(stretch.since())
                : null;
    }

    /** A source that is read seldom may find a fast leak well above its old start in the first readings of a life. */
    private boolean isBackAtOnce(Progress progress, double ratePerHour, double least) {
        double expected = ratePerHour * progress.seconds() / Parameters.HOUR;
        // Until the count has fallen, it may still be the old life's objects, waiting for a collection.
        boolean risenAgain = !leak.hasEnded()
                || (main.value() - leak.objects().baseline() > least
                        && main.value() < requireNonNullElse(leak.measurement().value(), 0) / Parameters.FALL_MARGIN);
        return progress.readings() <= 2
                && risenAgain
                && main.value() - main.before(progress.readings() - 1) >= expected / 2;
    }

    private boolean growsSlowly(double since, double least) {
        Progress progress = main.progressSince(since);
        if (progress.readings() < Parameters.FEWEST_READINGS || main.value() - progress.first() <= least) {
            return false;
        }
        double start = main.lastTime() - progress.seconds();
        Double rate = main.ratePerHour(start);
        return rate != null
                && rate * progress.seconds() / Parameters.HOUR > least
                && main.lift(start) > least
                && progress.stoppedAt(rate, 0) == null;
    }

    /** The leak that the growth test finds in the readings from then on. */
    private @Nullable FloorRise judgedSince(double since) {
        FloorRise rise = main.growth();
        return rise != null && rise.sustained() && rise.from() >= since ? rise : null;
    }

    /** The earlier rate, or else the claimed one, for as long as the readings agree with it; then the readings' own. */
    private double rateOf(Stretch stretch, double claimedRate) {
        Progress progress = main.progressSince(stretch.since());
        Double own = ownRate(progress);
        if (own == null) {
            return stretch.earlierRate();
        }
        double objects = Math.max(SCATTERS * before.scatter(), RETURN_SHARE * main.ordinaryLoad());
        double tolerance = objects * Parameters.HOUR / progress.seconds();
        if (Math.abs(own - stretch.earlierRate()) <= tolerance) {
            return stretch.earlierRate();
        }
        return Math.abs(own - claimedRate) <= tolerance ? claimedRate : own;
    }

    private @Nullable Double ownRate(Progress progress) {
        return progress.readings() < Parameters.FEWEST_READINGS
                ? null
                : main.ratePerHour(main.lastTime() - progress.seconds());
    }

    private Case show(@Nullable Stretch stretch, double rate, boolean grows, double since) {
        // A short stretch has yet to show its pauses, so only one that the growth test has judged replaces the scatter.
        boolean judged = grows && (stretch == null || judgedSince(since - 1) != null || isClaimedSince(since));
        return show(stretch, rate, grows, since, judged);
    }

    private Case show(@Nullable Stretch stretch, double rate, boolean grows, double since, boolean judged) {
        Measurement claimed = leak.measurement();
        Forecast forecast = claimed.forecast();
        Integer value = count();
        boolean capped = forecast != null && forecast.at(value, null).isAtCap();
        boolean growing = grows && !capped && !(leak.stage() instanceof Stage.Falling);
        Present now = before.read(
                        main.lastTime(),
                        grows ? since : lastGrewSince(stretch),
                        stretch,
                        judged ? main.progressSince(since).scatter(rate) : before.scatter())
                .showing(value, rate, forecast, growing);
        Past past = leak.past();
        if (leak.severity() != Severity.INFO && leak.severities().seenInRun()) {
            past = grows ? past.grewAt(rate, judged, leastRate(rate, since)) : past.stopped();
        }
        return leak.with(now).with(past);
    }

    /** A leak that was first seen at its full size stopped at that reading, and so grew just before it. */
    private double lastGrewSince(@Nullable Stretch stop) {
        return stop != null && stop.since() <= before.growingSince() ? stop.since() - 1 : before.growingSince();
    }

    private boolean isClaimedSince(double since) {
        return !leak.hasEnded() && main.isLeaking() && leak.objects().since() >= since;
    }

    /** What is left of the rate if healthy load has added all that it can. */
    private double leastRate(double rate, double since) {
        return rate - main.load() * Parameters.HOUR / Math.max(1, main.lastTime() - since);
    }

    /** A table's use, and the records that are stuck, are not what the main counter counts. */
    private @Nullable Integer count() {
        boolean ownCount = leak.kind() == Kind.NEAR_LIMIT || leak.kind() == Kind.STUCK_DESTROYING;
        Integer claimed = leak.measurement().value();
        if (!ownCount || leak.hasEnded() || claimed == null) {
            return main.value();
        }
        return Math.max(0, claimed + Math.min(0, main.rise(leak.objects().claimedAt())));
    }
}
