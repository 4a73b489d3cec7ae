package dev.binderwatch.finding;

import dev.binderwatch.growth.GoodRuns;
import dev.binderwatch.snapshot.Build;
import java.util.function.Function;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** What is known of the devices' counters from earlier, good runs. */
@API(status = API.Status.INTERNAL)
public interface HealthyLoad {
    HealthyLoad UNKNOWN = (serial, build) -> key -> null;

    /** Looks up the counters of one device. A counter that no good run had gives null. */
    Function<SeriesKey, @Nullable GoodRuns> on(String serial, @Nullable Build build);
}
