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
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Rate;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.leak.Suspect;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A finding as a baseline keeps it, with the severity of the worst that followed from it.
 *
 * @param counter the one that showed it
 * @param known the known issue that it was, if any
 * @param crashed whether it ended in a crash or a kill; null in files of 0.3.0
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
        @Nullable Standing known,
        @Nullable Boolean crashed) {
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
                cause.history().worstRatePerHour() != null ? cause.history().worstRatePerHour() : cause.ratePerHour(),
                cause.perIteration(),
                cause.summary(),
                cause.series().isEmpty()
                        ? null
                        : SavedCounter.lastingName(cause.series().get(0)),
                story.findings().stream().allMatch(each -> Objects.equals(each.known(), cause.known()))
                        ? cause.known()
                        : null,
                story.findings().stream().anyMatch(each -> each.kind() == Kind.CRASH));
    }

    /** As a leak of that rate, which explains the rises of other counters. */
    Suspect suspect(@Nullable Double perHour, Instant at) {
        LeakIdentity leak = new LeakIdentity(
                kind,
                holder,
                Sender.of(culprit, null, true),
                subject,
                null,
                null,
                Stream.ofNullable(counter).toList());
        Rate rate = perHour == null ? null : Rate.perHour(perHour);
        return new Suspect(
                identity().toString(), leak, null, culprit, severity, Suspect.State.GOING_ON, rate, rate, false, at);
    }

    /** With what the judge needs of it. */
    Finding finding(String device) {
        return new Finding(
                signature(),
                device,
                Finding.State.OPEN,
                kind,
                severity,
                holder,
                culprit,
                subject,
                null,
                ratePerHour,
                null,
                null,
                null,
                summary,
                "",
                List.of(),
                null,
                List.of(),
                0,
                Instant.EPOCH,
                Instant.EPOCH,
                Instant.EPOCH,
                null);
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
