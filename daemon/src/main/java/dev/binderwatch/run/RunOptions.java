package dev.binderwatch.run;

import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Severity;
import java.time.Duration;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What the command line asks of a daemon's run, beside its config.
 *
 * @param duration how long to watch, unless a command decides that
 * @param detect the leak that the run must be able to show, in objects an hour
 * @param aroundCommand whether the run is over only once {@link Daemon#commandEnded} has been called
 * @param resume whether to go on with the data directory's last run
 * @param reread reads the config file again, for {@code reload}; null if there is no such file
 */
@API(status = API.Status.INTERNAL)
public record RunOptions(
        @Nullable Duration duration,
        @Nullable Severity failOn,
        @Nullable Double detect,
        boolean aroundCommand,
        boolean resume,
        @Nullable Supplier<Config> reread) {}
