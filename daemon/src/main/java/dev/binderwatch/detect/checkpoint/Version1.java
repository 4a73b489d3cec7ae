package dev.binderwatch.detect.checkpoint;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.cases.Severities.Proof;
import dev.binderwatch.detect.cases.Stage;
import dev.binderwatch.detect.detectors.LostServiceDetector;
import dev.binderwatch.detect.detectors.StuckDetector;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Owners;
import dev.binderwatch.detect.readings.Restarts;
import dev.binderwatch.detect.readings.Software;
import dev.binderwatch.detect.readings.Timeline;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.detect.readings.Tracks;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.Sender;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The checkpoint of release 0.1.0. The parts that have kept their form are read by today's records. Of its tracks only
 * the readings are taken, since they are judged another way now.
 */
record Version1(
        Timeline.Saved timeline,
        Identities.Saved identities,
        Owners.Saved owners,
        OldTracks tracks,
        OldLedger ledger,
        StuckDetector.Saved stuck,
        LostServiceDetector.Saved lostServices,
        @Nullable Integer systemServerPid,
        long reboots,
        long systemServerRestarts) {

    record OldTracks(List<OldTrack> all, Map<Metric, Double> readAt) {}

    record OldTrack(SeriesKey key, OldTrend trend, @Nullable Integer holderPid) {
        Track.Saved migrated() {
            return Track.Saved.ofReadings(
                    key, holderPid, Arrays.copyOf(trend.times, trend.size), Arrays.copyOf(trend.values, trend.size));
        }
    }

    /** The arrays are longer than {@code size}. */
    @SuppressWarnings("ArrayRecordComponent")
    record OldTrend(double[] times, int[] values, int size) {}

    record OldLedger(List<OldCase> cases, int serial) {}

    record OldRelease(
            @Nullable String interruption,
            boolean stalled,
            boolean byLapse,
            int reopenings,
            int baseline,
            int peak,
            @Nullable Integer holderPid,
            @Nullable Integer culpritPid,
            int lows,
            double firstLow,
            double lastLow) {
        Stage stage(@Nullable Instant resolvedAt) {
            if (resolvedAt != null) {
                return new Stage.Resolved(byLapse ? Stage.Ending.LAPSED : Stage.Ending.RELEASED, resolvedAt);
            }
            if (interruption != null) {
                return new Stage.Interrupted(interruption);
            }
            if (lows > 0) {
                return new Stage.Falling(lows, firstLow, lastLow);
            }
            return stalled ? new Stage.Level() : new Stage.Growing();
        }
    }

    record OldCase(
            String id,
            Kind kind,
            Severity severity,
            String holder,
            String what,
            @Nullable String culprit,
            boolean inheritedCulprit,
            @Nullable Integer uid,
            @Nullable String subject,
            @Nullable Integer value,
            @Nullable Double ratePerHour,
            @Nullable Resource resource,
            @Nullable Integer limit,
            @Nullable Double secondsToLimit,
            @Nullable String limitProcess,
            @Nullable String causeId,
            @Nullable Integer writerPid,
            List<SeriesKey> series,
            double opened,
            double since,
            double claimed,
            Instant openedAt,
            Instant lastSeenAt,
            @Nullable Instant resolvedAt,
            OldRelease release,
            @Nullable Finding published) {

        SavedCase migrated() {
            Sender sender = Sender.of(inheritedCulprit ? null : culprit, uid, !series.isEmpty());
            List<Integer> culpritPids = kind == Kind.DEAD_PROXIES
                    ? List.of()
                    : Stream.ofNullable(release.culpritPid).toList();
            return new SavedCase(
                    id,
                    new SavedCase.Identity(
                            kind, holder, sender.name(), uid, sender.user(), subject, resource, writerPid, series),
                    new SavedCase.Figures(what, null, value, ratePerHour, release.holderPid, culpritPids),
                    new SavedCase.Extent(release.baseline, release.peak, since, claimed, false),
                    resource == null || limit == null
                            ? null
                            : new SavedCase.Limit(
                                    requireNonNullElse(limitProcess, holder),
                                    resource,
                                    requireNonNullElse(value, 0),
                                    limit,
                                    secondsToLimit,
                                    null,
                                    null),
                    // That release withdrew nothing, and what it reported is not taken back now.
                    new SavedCase.Judged(
                            severity, severity, true, severity == Severity.INFO ? Proof.NONE : Proof.THIS_RUN, false),
                    SavedStage.of(release.stage(resolvedAt)),
                    new SavedCase.Seen(opened, openedAt, lastSeenAt, release.reopenings),
                    causeId,
                    inheritedCulprit ? culprit : null,
                    null,
                    null);
        }
    }

    Checkpoint migrated() {
        return new Checkpoint(
                Checkpoint.VERSION,
                timeline,
                new Restarts.Saved(systemServerPid, reboots, systemServerRestarts, false),
                identities,
                owners,
                List.of(),
                new Tracks.Saved(
                        tracks.all.stream().map(OldTrack::migrated).toList(), tracks.readAt, null, null, null, null),
                stuck,
                lostServices,
                ledger.cases.stream().map(OldCase::migrated).toList(),
                ledger.serial,
                0.0,
                ledger.cases.stream()
                        .flatMap(leak -> Stream.ofNullable(leak.published))
                        .toList(),
                Software.of(identities.build()));
    }
}
