package dev.binderwatch.detect.detectors;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.snapshot.Build;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Leaks that only the baselines show. The detectors of growth look a second time, at the counters that have risen further
 * than in good runs. Their first look never sees a baseline, so a baseline can add findings but not take any away.
 */
public final class BaselineDetector implements Detector {
    private final String device;
    private final HealthyLoad healthyLoad;
    private final List<Detector> ofGrowth = List.of(
            new ConnectionDetector(),
            new RegistryDetector(),
            new ProxyDetector(),
            new CycleDetector(),
            new CounterDetector());

    private @Nullable Build build;
    private Function<SeriesKey, @Nullable GoodRuns> goodRuns;

    public BaselineDetector(String device, HealthyLoad healthyLoad) {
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
        poll.tracks()
                .lookAboveBaselines(
                        poll,
                        goodRuns,
                        above -> ofGrowth.forEach(detector -> detector.inspect(above, claim -> {
                            if (claim.restsOnTrend && claim.severity == Severity.WARNING) {
                                claim.restsOnBaselines = true;
                                claims.accept(claim);
                            }
                        })));
    }
}
