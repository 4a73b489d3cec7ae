package dev.binderwatch.detect.checkpoint;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.cases.Case;
import dev.binderwatch.detect.cases.Measurement;
import dev.binderwatch.detect.cases.Past;
import dev.binderwatch.detect.cases.Pids;
import dev.binderwatch.detect.cases.Present;
import dev.binderwatch.detect.cases.Severities;
import dev.binderwatch.detect.cases.Stage;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Case} as it is stored, so that the types of the ledger can change without changing the format. */
public record SavedCase(
        String id,
        @JsonProperty("leak") Identity identity,
        Figures figures,
        @JsonProperty("climb") Extent extent,
        @Nullable Limit limit,
        Judged judged,
        SavedStage stage,
        Seen seen,
        @Nullable String causeId,
        @Nullable String causeCulprit,
        @Nullable Present present,
        @Nullable Past past) {

    record Identity(
            Kind kind,
            String holder,
            @Nullable String culprit,
            @Nullable Integer uid,
            @Nullable Integer user,
            @Nullable String subject,
            @Nullable Resource resource,
            @Nullable Integer writerPid,
            List<SeriesKey> series) {
        static Identity of(LeakIdentity leak) {
            Sender sender = leak.sender();
            return new Identity(
                    leak.kind(),
                    leak.holder(),
                    sender.name(),
                    sender.uid(),
                    sender.user(),
                    leak.subject(),
                    leak.resource(),
                    leak.writerPid(),
                    leak.series());
        }

        LeakIdentity restore() {
            return new LeakIdentity(kind, holder, new Sender(culprit, uid, user), subject, resource, writerPid, series);
        }
    }

    record Figures(
            String what,
            @Nullable String advice,
            @Nullable Integer value,
            @Nullable Double ratePerHour,
            @Nullable Integer holderPid,
            List<Integer> culpritPids) {
        static Figures of(Measurement measured) {
            Pids pids = measured.pids();
            return new Figures(
                    measured.what(),
                    measured.advice(),
                    measured.value(),
                    measured.ratePerHour(),
                    pids.holder(),
                    pids.sender());
        }

        Measurement restore(@Nullable Forecast forecast, Measurement.LeakedObjects objects) {
            return new Measurement(
                    what, advice, value, ratePerHour, forecast, objects, new Pids(holderPid, culpritPids));
        }
    }

    record Extent(int baseline, int peak, double since, double claimedAt, boolean large) {
        static Extent of(Measurement.LeakedObjects objects) {
            return new Extent(
                    objects.baseline(), objects.peak(), objects.since(), objects.claimedAt(), objects.large());
        }

        Measurement.LeakedObjects restore() {
            return new Measurement.LeakedObjects(baseline, peak, since, claimedAt, large);
        }
    }

    record Limit(
            String process,
            Resource resource,
            int used,
            int limit,
            @Nullable Double seconds,
            @Nullable Integer count,
            @Nullable Double perObject) {
        static Limit of(Forecast forecast) {
            return new Limit(
                    forecast.process(),
                    forecast.resource(),
                    forecast.used(),
                    forecast.limit(),
                    forecast.seconds(),
                    forecast.count(),
                    forecast.perObject());
        }

        Forecast restore(@Nullable Integer value) {
            return new Forecast(
                    process,
                    resource,
                    used,
                    limit,
                    seconds,
                    requireNonNullElse(count, requireNonNullElse(value, used)),
                    requireNonNullElse(perObject, 1.0));
        }
    }

    record Judged(
            Severity highest, Severity inRun, boolean seenInRun, Severities.Proof proof, boolean byBaselinesOnly) {
        static Judged of(Severities severities) {
            return new Judged(
                    severities.highest(),
                    severities.inRun(),
                    severities.seenInRun(),
                    severities.proof(),
                    severities.byBaselinesOnly());
        }

        Severities restore() {
            return new Severities(highest, inRun, seenInRun, proof, byBaselinesOnly);
        }
    }

    record Seen(double openedSeconds, Instant openedAt, Instant lastAt, int returns) {
        static Seen of(Case.Sightings seen) {
            return new Seen(seen.openedSeconds(), seen.openedAt(), seen.lastAt(), seen.returns());
        }

        Case.Sightings restore() {
            return new Case.Sightings(openedSeconds, openedAt, lastAt, returns);
        }
    }

    public static SavedCase of(Case leak) {
        Measurement measured = leak.measurement();
        Case.Cause cause = leak.cause();
        return new SavedCase(
                leak.id(),
                Identity.of(leak.identity()),
                Figures.of(measured),
                Extent.of(measured.objects()),
                measured.forecast() == null ? null : Limit.of(measured.forecast()),
                Judged.of(leak.severities()),
                SavedStage.of(leak.stage()),
                Seen.of(leak.sightings()),
                cause == null ? null : cause.id(),
                cause == null ? null : cause.culprit(),
                leak.present(),
                leak.past());
    }

    /** Earlier releases stored neither the present nor the past. */
    public Case restore() {
        Measurement measured = figures.restore(limit == null ? null : limit.restore(figures.value()), extent.restore());
        Stage restored = stage.restore();
        Present claimed = Present.of(measured, restored instanceof Stage.Growing);
        return new Case(
                id,
                identity.restore(),
                measured,
                judged.restore(),
                restored,
                seen.restore(),
                causeId == null ? null : new Case.Cause(causeId, causeCulprit),
                present != null ? present : restored instanceof Stage.Interrupted ? claimed.interrupted() : claimed,
                requireNonNullElse(past, Past.NONE));
    }
}
