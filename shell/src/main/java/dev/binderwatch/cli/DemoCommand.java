package dev.binderwatch.cli;

import dev.binderwatch.config.AdbVariables;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.lab.sim.DemoFleet;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import picocli.CommandLine.Command;

/** {@code demo}: the real daemon, through ddmlib, on simulated phones. */
@Command(
        name = "demo",
        description = {
            "Watch simulated devices, with no phone and no adb.",
            "It follows one leak until it is found, then shows a healthy phone and one for each other kind of leak. Two minutes pass on them every second."
        },
        footer = {
            "  binderwatch demo",
            "  binderwatch demo --shell",
            "  binderwatch demo --duration 60s --report demo.html"
        })
final class DemoCommand extends RunCommand {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    @Override
    public Integer call() throws IOException, InterruptedException {
        Config.Builder config = devices.settings();
        config.interval = INTERVAL;
        // Simulated findings must not end up in the history of real devices.
        config.dataDir = null;
        config.allowed.add(Allowance.SIGQUIT);
        config.startAdbServer = false;
        Path temporary = withFlags(config).dataDir == null ? Files.createTempDirectory("binderwatch-demo") : null;
        config.dataDir = temporary != null ? temporary : config.dataDir;
        Map<String, SimulatedDevice> fleet = DemoFleet.create();
        try (StandInAdbServer adb = new StandInAdbServer(fleet)) {
            for (String serial : config.serials) {
                if (!fleet.containsKey(serial)) {
                    throw new UserError(
                            "The demo has no device '" + serial + "'." + Names.suggestion(serial, fleet.keySet()));
                }
            }
            config.adbPort = adb.port();
            DemoTour tour = new DemoTour(config.serials, shell);
            tour.introduce();
            return run(config.build(AdbVariables.without(System.getenv())), true, tour::follow);
        } finally {
            // A report points at the evidence, which then has to stay.
            if (temporary != null && gate.report == null) {
                PathUtils.deleteDirectory(temporary);
            }
        }
    }
}
