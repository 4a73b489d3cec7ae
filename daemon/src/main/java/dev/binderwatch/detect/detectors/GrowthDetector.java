package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.blame.RisesByTime;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.leak.Attribution;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.snapshot.Build;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Claims the leaks that {@link Attribution} finds among a poll's rises, and then those that only the baselines show. */
public final class GrowthDetector implements Detector {
    private final String device;
    private final HealthyLoad healthyLoad;
    private @Nullable Build build;
    private Function<SeriesKey, @Nullable GoodRuns> goodRuns;

    public GrowthDetector(String device, HealthyLoad healthyLoad) {
        this.device = device;
        this.healthyLoad = healthyLoad;
        goodRuns = healthyLoad.on(device, null);
    }

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        if (!Objects.equals(build, poll.identities().build())) {
            build = poll.identities().build();
            goodRuns = healthyLoad.on(device, build);
        }
        List<Track> above = poll.tracks().aboveBaselines(poll, goodRuns);
        if (!above.isEmpty()) {
            for (Leak leak : Attribution.of(RisesByTime.aboveBaselines(poll, above))) {
                if (leak.rise().byTrend() && leak.rise().certain()) {
                    Claim claim = claim(leak, poll);
                    claim.restsOnBaselines = true;
                    claims.accept(claim);
                }
            }
        }
        Attribution.of(RisesByTime.of(poll)).forEach(leak -> claims.accept(claim(leak, poll)));
    }

    private static Claim claim(Leak leak, Observation poll) {
        Rise rise = leak.rise();
        Track main = requireNonNull(poll.tracks().get(rise.series()));
        Claim claim = new Claim(leak.kind(), leak.severity(), leak.holder(), GrowthWords.of(leak, main, poll));
        claim.culprit = leak.culprit();
        claim.uid = leak.identity().sender().uid();
        claim.subject = leak.subject();
        claim.series.addAll(leak.identity().series());
        claim.value = main.value();
        claim.ratePerHour = rise.rate() == null ? null : rise.rate().perHour();
        claim.baseline = rise.before();
        claim.floor = rise.now();
        claim.since = rise.since();
        claim.restsOnTrend = rise.byTrend();
        // The advice for its kind alone is written later, when a consequence may have been given its cause's culprit.
        claim.advice = leak.registry().isPresent() || leak.activities().isPresent() ? leak.advice() : null;
        return claim;
    }
}
