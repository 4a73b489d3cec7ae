package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;

/** A finding's summary: what is wrong, how large it is and how fast it grows, and what happens next. */
final class Summary {
    private Summary() {}

    static String of(Case leak) {
        String text = leak.measurement().what() + user(leak.identity().sender()) + figures(leak) + standing(leak) + ".";
        // A pasted Objects block names no process, and "unknown" would read as a name.
        return text.replaceAll("(^|\\. )" + ProcessInfo.UNKNOWN + " ", "$1The process ");
    }

    /** A package is the same in every Android user, and only its uid tells which one is meant. */
    private static String user(Sender sender) {
        boolean untold =
                sender.name() != null && sender.user() != null && sender.user() != ProcessInfo.userOf(sender.name());
        return untold ? ", in user " + sender.user() : "";
    }

    private static String figures(Case leak) {
        Measurement measured = leak.measurement();
        String subject = leak.identity().subject();
        String text = subject != null && leak.identity().isAboutProxies() ? " (" + subject + ")" : "";
        if (measured.value() == null || leak.kind() == Kind.CRASH) {
            return text;
        }
        Forecast forecast = measured.forecast();
        text += ": " + Units.number(measured.value());
        if (forecast != null
                && (leak.kind() == Kind.NEAR_LIMIT || forecast.resource().isBuffer())) {
            text += " of " + Units.number(forecast.limit())
                    + (forecast.resource().isBuffer() ? " bytes" : "");
        }
        if (measured.ratePerHour() == null) {
            return text;
        }
        return text
                + (leak.stage() instanceof Stage.Growing ? " now, growing by " : ", after growing by ")
                + Units.perHour(measured.ratePerHour())
                + (leak.severities().byBaselinesOnly() ? " more than in the baselines" : "");
    }

    /** The end of the first sentence, and a second one if there is more to say. */
    private static String standing(Case leak) {
        Stage stage = leak.stage();
        if (stage instanceof Stage.Withdrawn withdrawn) {
            return ". This was no leak: "
                    + switch (withdrawn.disproof()) {
                        case CAME_DOWN -> "it came back down by itself";
                        case FILLED -> "it levelled off, as a cache does when it is full";
                        case STEPPED -> "it rose in a few steps as the load changed";
                        case WITHIN_BASELINES -> "in the end it rose no further than in the baselines";
                        case CAUSE_WITHDRAWN -> "the finding that it followed from was withdrawn";
                    };
        }
        if (stage instanceof Stage.Resolved resolved) {
            return switch (resolved.ending()) {
                case RELEASED ->
                    switch (leak.kind()) {
                        case SERVICE_LOST -> ". It is back";
                        case DEADLOCK -> ". They no longer wait";
                        case ONEWAY_BACKLOG -> ". The queue has since emptied";
                        default -> ". They have since been released";
                    };
                case LAPSED, CUT_SHORT -> ". It has not been seen since";
            };
        }
        if (stage instanceof Stage.Interrupted interrupted) {
            return ", until " + interrupted.by();
        }
        if (stage instanceof Stage.Growing) {
            return forecast(leak);
        }
        return leak.measurement().ratePerHour() == null ? "" : ". It is no longer growing";
    }

    private static String forecast(Case leak) {
        Forecast forecast = leak.measurement().forecast();
        if (forecast == null || forecast.seconds() == null) {
            return "";
        }
        return ". " + forecast.resource().atLimit(forecast.process(), forecast.limit())
                + (forecast.seconds() > 0 ? ", in " + Units.about(forecast.seconds()) : ", and that is reached");
    }
}
