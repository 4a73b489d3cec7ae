package dev.binderwatch.run;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which changes of a finding are news: those get a log line, and evidence if they are for the worse. */
final class Announcer {
    private static final Logger LOG = LoggerFactory.getLogger(Announcer.class);

    private final Map<String, Finding> open = new HashMap<>();

    Announcer(List<Finding> known) {
        known.forEach(this::remember);
    }

    boolean opensOrWorsens(Finding finding) {
        Finding before = open.get(finding.id());
        return finding.state() == Finding.State.OPEN
                && (before == null
                        || before.severity() != finding.severity()
                        || finding.kind() == Kind.CRASH
                        || !Objects.equals(before.culprit(), finding.culprit()));
    }

    boolean turnsCritical(Finding finding) {
        Finding before = open.get(finding.id());
        return finding.state() == Finding.State.OPEN
                && finding.severity() == Severity.CRITICAL
                && (before == null || before.severity() != Severity.CRITICAL);
    }

    void announce(Finding finding) {
        if (finding.state() == Finding.State.RESOLVED
                || (opensOrWorsens(finding) && finding.severity() == Severity.INFO)) {
            LOG.info("{}", finding.line());
        } else if (opensOrWorsens(finding)) {
            LOG.warn("{}", finding.line());
        }
        remember(finding);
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
