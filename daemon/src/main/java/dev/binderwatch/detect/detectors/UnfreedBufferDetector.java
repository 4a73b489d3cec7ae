package dev.binderwatch.detect.detectors;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@code unfreed_buffers}: a process keeps the Parcels that it receives. Their number is put to the growth test, and
 * their bytes give the forecast. No row of the driver says who sent them, so there is never a culprit.
 */
public final class UnfreedBufferDetector implements Detector {
    /** A few large replies can fill the buffer for a moment. */
    private static final int FEWEST_PARCELS = 5;

    private final List<Claim> seenOnce = new ArrayList<>();

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        if (poll.readings().complete().contains(Metric.UNFREED_BYTES)) {
            seenOnce.clear();
        }
        for (Track bytes : poll.fresh(Metric.UNFREED_BYTES)) {
            int parcels = poll.readings().values().getOrDefault(as(Metric.UNFREED_PARCELS, bytes.key), 0);
            Integer limit = poll.limitOf(bytes.key);
            if (limit != null && bytes.value() >= limit / 2 && parcels >= FEWEST_PARCELS) {
                boolean seenBefore = bytes.timeBefore(1) < poll.now() && bytes.before(1) >= limit / 2;
                (seenBefore ? claims : (Consumer<Claim>) seenOnce::add).accept(halfFull(bytes, parcels));
            }
        }
        poll.growing(
                Metric.UNFREED_PARCELS,
                (parcels, growth) -> claims.accept(
                        growing(parcels, growth, poll.tracks().get(as(Metric.UNFREED_BYTES, parcels.key)))));
    }

    /** In one dump, so many Parcels in half of the buffer are a leak. */
    @Override
    public List<Claim> unconfirmed() {
        return List.copyOf(seenOnce);
    }

    private static SeriesKey as(Metric metric, SeriesKey other) {
        return new SeriesKey(metric, other.process(), other.subject());
    }

    private static Claim halfFull(Track bytes, int parcels) {
        Claim claim = Claim.ofLevel(Kind.UNFREED_BUFFERS, Severity.WARNING, bytes, words(bytes, parcels));
        claim.subject = bytes.key.subject();
        FloorRise rise = bytes.value() > bytes.before(1) ? bytes.pileUp() : null;
        claim.ratePerHour = rise == null ? null : Double.valueOf(rise.ratePerHour());
        claim.since = rise == null ? null : Double.valueOf(rise.from());
        return claim;
    }

    private static Claim growing(Track parcels, FloorRise growth, @Nullable Track bytes) {
        Claim claim;
        if (bytes == null || bytes.value() == 0) {
            claim = Claim.ofGrowth(
                    Kind.UNFREED_BUFFERS,
                    parcels,
                    growth,
                    parcels.holder() + " does not free the Parcels that it receives");
        } else {
            double size = (double) bytes.value() / Math.max(1, parcels.value());
            FloorRise inBytes = new FloorRise(
                    growth.from(),
                    (int) (growth.baseline() * size),
                    (int) (growth.floor() * size),
                    growth.ratePerHour() * size,
                    growth.sustained());
            claim = Claim.ofGrowth(Kind.UNFREED_BUFFERS, bytes, inBytes, words(bytes, parcels.value()));
            claim.series.add(parcels.key);
        }
        claim.subject = parcels.key.subject();
        return claim;
    }

    private static String words(Track bytes, int parcels) {
        return bytes.holder() + " has not freed " + Units.count(parcels, "Parcel")
                + " that it received, and they fill its transaction buffer";
    }
}
