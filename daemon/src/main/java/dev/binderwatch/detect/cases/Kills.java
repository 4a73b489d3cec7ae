package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProcessInfo;
import org.jspecify.annotations.Nullable;

/** The deaths of leaking apps, for the timeline. system_server's have events of their own. */
final class Kills {
    private Kills() {}

    /**
     * One sentence if an app of this leak died in the poll, else null. A crash is told once, whether the log or the count
     * shows it first.
     *
     * @param death what the counts showed in this poll
     */
    static @Nullable String describe(@Nullable Case before, Case now, Deaths.@Nullable Death death) {
        if (now.severity() == Severity.INFO) {
            return null;
        }
        int known = before == null ? 0 : before.past().crashes().total();
        if (now.past().crashes().total() > known) {
            return crash(now);
        }
        boolean news = death != null && !death.crash() && !death.ofSystemServer() && now.kind() != Kind.NEAR_LIMIT;
        return death != null && news ? death.words() + ", which freed what had leaked." : null;
    }

    private static @Nullable String crash(Case leak) {
        Resource table = leak.resource();
        Forecast forecast = leak.measurement().forecast();
        String victim = table != null && table.isPerSender()
                ? requireNonNullElse(leak.culprit(), "An app")
                : forecast != null ? forecast.process() : leak.identity().holder();
        if (victim.equals(ProcessInfo.SYSTEM_SERVER) || victim.equals(ProcessInfo.UNKNOWN)) {
            return null;
        }
        return victim
                + (table == Resource.UID_PROXIES ? " was killed" : " crashed")
                + (table == null ? "" : " at " + table.title()) + ".";
    }
}
