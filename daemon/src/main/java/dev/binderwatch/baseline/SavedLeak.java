package dev.binderwatch.baseline;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue.Standing;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Signature;
import dev.binderwatch.finding.Story;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A finding as a baseline keeps it, with the severity of the worst that followed from it.
 *
 * @param counter the one that showed it
 * @param known the known issue that it was, if any
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SavedLeak(
        Kind kind,
        Severity severity,
        String holder,
        @Nullable String culprit,
        @Nullable String subject,
        @Nullable Double ratePerHour,
        @Nullable Double perIteration,
        String summary,
        @Nullable SeriesKey counter,
        @Nullable Standing known) {
    public SavedLeak {
        BaselineFile.check(
                kind != null && severity != null && holder != null && summary != null,
                "a finding lacks its kind, severity, holder or summary");
    }

    static SavedLeak of(Story story) {
        Finding cause = story.cause();
        return new SavedLeak(
                cause.kind(),
                story.findings().stream().map(Finding::runSeverity).reduce(Severity.INFO, Severity::max),
                cause.holder(),
                cause.culprit(),
                cause.subject(),
                cause.ratePerHour(),
                cause.perIteration(),
                cause.summary(),
                cause.series().isEmpty()
                        ? null
                        : SavedCounter.lastingName(cause.series().get(0)),
                story.findings().stream().allMatch(each -> Objects.equals(each.known(), cause.known()))
                        ? cause.known()
                        : null);
    }

    boolean isSameLeakAs(SavedLeak other) {
        return identity().agreesWith(other.identity());
    }

    public Signature identity() {
        return Signature.of(kind, holder, culprit, subject);
    }

    /** As {@link Finding#signature}. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String signature() {
        return identity().text();
    }

    /** How many times faster it is than the other; 1 if they have no rate in common. */
    double timesAsFastAs(SavedLeak other) {
        if (perIteration != null && other.perIteration != null) {
            return perIteration / other.perIteration;
        }
        boolean bothByTheHour = perIteration == null && other.perIteration == null;
        return bothByTheHour && ratePerHour != null && other.ratePerHour != null ? ratePerHour / other.ratePerHour : 1;
    }
}
