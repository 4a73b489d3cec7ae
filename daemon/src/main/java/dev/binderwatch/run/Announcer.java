package dev.binderwatch.run;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.Event;
import dev.binderwatch.text.Printable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which changes of a finding are news: those get a log line, and evidence if they are for the worse. */
final class Announcer {
    private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

    private final Map<String, Finding> open = new HashMap<>();
    private final Map<String, Finding> inherited = new HashMap<>();
    private long withdrawnWarnings;

    Announcer(List<Finding> known) {
        known.forEach(this::remember);
        inherited.putAll(open);
    }

    boolean opensOrWorsens(Finding finding) {
        Finding before = earlierInThisRun(finding);
        return standsInThisRun(finding)
                && (before == null
                        || before.runSeverity() != finding.runSeverity()
                        || finding.kind() == Kind.CRASH
                        || !Objects.equals(before.culprit(), finding.culprit()));
    }

    boolean turnsCritical(Finding finding) {
        Finding before = earlierInThisRun(finding);
        return standsInThisRun(finding)
                && finding.runSeverity() == Severity.CRITICAL
                && (before == null || before.runSeverity() != Severity.CRITICAL);
    }

    /** An earlier run's finding is news once this run sees it too, since it then counts for the verdict. */
    private boolean standsInThisRun(Finding finding) {
        Finding atStart = inherited.get(finding.id());
        return finding.state() == Finding.State.OPEN
                && (atStart == null || !atStart.lastSeenAt().equals(finding.lastSeenAt()));
    }

    private @Nullable Finding earlierInThisRun(Finding finding) {
        Finding before = open.get(finding.id());
        return before != null && standsInThisRun(before) ? before : null;
    }

    void announce(Finding finding) {
        if (finding.state() == Finding.State.RESOLVED
                || (opensOrWorsens(finding) && finding.runSeverity() == Severity.INFO)) {
            LOG.info("{}", finding.line());
        } else if (opensOrWorsens(finding)) {
            LOG.warn("{}", finding.line());
        }
        if (finding.withdrawn() && finding.severity().reaches(Severity.WARNING) && open.containsKey(finding.id())) {
            withdrawnWarnings++;
        }
        remember(finding);
    }

    /** Logs the events that a user who follows the log would want to know at once. */
    static void announce(Event event) {
        switch (event.type()) {
            case SYSTEM_SERVER_DEATH, KILL -> LOG.warn("{}: {}", event.device(), Printable.line(event.text()));
            case FLASH, APP_UPDATE -> LOG.info("{}: {}", event.device(), Printable.line(event.text()));
            default -> {}
        }
    }

    /** Since the daemon started. */
    long withdrawnWarnings() {
        return withdrawnWarnings;
    }

    private void remember(Finding finding) {
        if (finding.state() == Finding.State.OPEN) {
            open.put(finding.id(), finding);
        } else {
            open.remove(finding.id());
        }
    }

    List<Finding> open() {
        return Story.ordered(open.values());
    }
}
