package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A finding's summary: what is wrong, how large it is and how fast it grows, and what happens next. */
final class Summary {
    /** Other objects in a table are mentioned if they change the time to its limit by this share. */
    private static final double NOTABLE_SHARE = 0.1;

    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm 'UTC'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private Summary() {}

    static String of(Case leak) {
        String text = leak.measurement().what() + user(leak.identity().sender()) + subject(leak) + figures(leak)
                + fix(leak) + ".";
        // A pasted Objects block names no process, and "unknown" would read as a name.
        return text.replaceAll("(^|\\. )" + ProcessInfo.UNKNOWN + " ", "$1The process ");
    }

    /** A package is the same in every Android user, and only its uid tells which one is meant. */
    private static String user(Sender sender) {
        boolean untold =
                sender.name() != null && sender.user() != null && sender.user() != ProcessInfo.userOf(sender.name());
        return untold ? ", in user " + sender.user() : "";
    }

    private static String subject(Case leak) {
        String subject = leak.identity().subject();
        return subject != null && leak.identity().isAboutProxies() ? " (" + subject + ")" : "";
    }

    /** From the count to the end of the last sentence. */
    private static String figures(Case leak) {
        Present now = leak.present();
        Stage stage = leak.stage();
        if (stage instanceof Stage.Closed closed) {
            return reached(leak) + ending(leak, closed) + crashes(leak);
        }
        if (stage instanceof Stage.Interrupted interrupted && !now.growing()) {
            String until = ", until " + interrupted.by();
            Integer reached = leak.measurement().value();
            if (now.value() == null || reached == null || now.value().equals(reached)) {
                return reached(leak) + until + crashes(leak);
            }
            return count(leak, now.value()) + " now" + refusals(leak) + crashes(leak) + ". It had reached "
                    + Units.number(reached) + rate(leak, ", growing by ") + until;
        }
        String count = count(leak, now.value());
        if (now.growing()) {
            return (count.isEmpty() ? "" : count + rate(leak, " now, growing by ")) + forecast(leak) + crashes(leak);
        }
        String level = refusals(leak).isEmpty() && now.ratePerHour() != null ? ". It is no longer growing" : "";
        return (count.isEmpty() ? "" : count + rate(leak, ", after growing by "))
                + level
                + refusals(leak)
                + crashes(leak);
    }

    /** The figures of a rise that is over. */
    private static String reached(Case leak) {
        String count = count(leak, leak.measurement().value());
        return count.isEmpty() ? "" : count + rate(leak, ", after growing by ");
    }

    private static String count(Case leak, @Nullable Integer value) {
        if (value == null || leak.kind() == Kind.CRASH) {
            return "";
        }
        Forecast forecast = leak.measurement().forecast();
        boolean bytes = forecast != null && forecast.resource().isBuffer();
        return ": " + Units.number(value)
                + (forecast != null && (bytes || leak.kind() == Kind.NEAR_LIMIT)
                        ? " of " + Units.number(forecast.limit()) + (bytes ? " bytes" : "")
                        : "");
    }

    private static String rate(Case leak, String lead) {
        Double rate = leak.present().ratePerHour();
        Present.Stretch stretch = leak.present().stretch();
        // A rate that is taken from a later stretch of the readings has had no baseline subtracted.
        boolean beyondBaselines =
                leak.severities().byBaselinesOnly() && (stretch == null || Objects.equals(rate, stretch.earlierRate()));
        return rate == null ? "" : lead + Units.perHour(rate) + (beyondBaselines ? " more than in the baselines" : "");
    }

    private static String ending(Case leak, Stage.Closed stage) {
        if (stage instanceof Stage.Withdrawn withdrawn) {
            // Only objects that were freed are known not to have leaked.
            String stayed = ". The warning is withdrawn, although the count has not come down: ";
            return switch (withdrawn.disproof()) {
                case CAME_DOWN -> ". This was no leak: it came back down by itself";
                case FILLED -> stayed + "it levelled off, as a cache does when it is full";
                case STEPPED -> stayed + "it rose in a few steps as the load changed";
                case WITHIN_BASELINES -> ". The warning is withdrawn: the baselines have risen about as far";
                case CAUSE_WITHDRAWN -> ". The warning is withdrawn with the finding that it followed from";
            };
        }
        Stage.Resolved resolved = (Stage.Resolved) stage;
        String until = resolved.by() == null ? "" : ", until " + resolved.by();
        return switch (resolved.ending()) {
            case RELEASED ->
                switch (leak.kind()) {
                    case SERVICE_LOST -> ". It is back";
                    case DEADLOCK -> ". They no longer wait";
                    case ONEWAY_BACKLOG -> ". The queue has since emptied";
                    default -> ". They have since been released";
                };
            case LAPSED -> ". It has not been seen since";
            case CUT_SHORT -> until + ". That ended the rise before it could be judged";
            case EMPTIED -> until + ". It is no longer near the limit";
            case FIXED -> "";
        };
    }

    private static String refusals(Case leak) {
        Forecast forecast = leak.present().forecast();
        return forecast != null && forecast.isAtCap() && leak.identity().mainSeries() != null
                ? ". It is at Android's cap of " + Units.number(forecast.limit())
                        + ", so further calls are being refused"
                : "";
    }

    private static String forecast(Case leak) {
        Present now = leak.present();
        Forecast forecast = now.forecast();
        if (forecast == null || forecast.seconds() == null || now.ratePerHour() == null) {
            return refusals(leak);
        }
        boolean holdsMore =
                Math.abs(forecast.used() - forecast.count()) > NOTABLE_SHARE * (forecast.limit() - forecast.used());
        String table = holdsMore || forecast.perObject() > 1
                ? ". That limit counts other objects too: " + Units.number(forecast.used()) + " in all"
                        + (forecast.perObject() > 1
                                ? ", growing by " + Units.perHour(forecast.perObject() * now.ratePerHour())
                                : "")
                : "";
        return ". " + forecast.resource().atLimit(forecast.process(), forecast.limit())
                + (forecast.seconds() > 0 ? ", in " + Units.about(forecast.seconds()) : ", and that is reached")
                + table;
    }

    /** A finding of the kind {@code crash} has already told of one. */
    private static String crashes(Case leak) {
        Crashes crashes = leak.past().crashes();
        if (crashes.total() < (leak.kind() == Kind.CRASH ? 2 : 1)) {
            return "";
        }
        boolean once = crashes.total() == 1;
        String ending = crashes.kill() ? "a kill" : "a crash";
        return (leak.kind() == Kind.CRASH ? ". That has happened" : ". It has ended in " + ending)
                + (once ? " once" : " " + Units.number(crashes.total()) + " times")
                + (crashes.lastAt() == null ? "" : (once ? ", at " : ", last at ") + TIME.format(crashes.lastAt()));
    }

    private static String fix(Case leak) {
        FixCheck check = leak.past().fixCheck();
        if (check == null || leak.stage() instanceof Stage.Withdrawn) {
            return "";
        }
        String state = check.state().in(check.software());
        return switch (check.state()) {
            case NOT_YET_VERIFIED ->
                ". A fix is " + state
                        + (leak.cause() == null
                                ? ", which must run for " + Units.about(FixCheck.secondsNeeded(leak))
                                        + " without a restart"
                                : "");
            case FIXED, STILL_THERE -> ". It is " + state;
        };
    }
}
