package dev.binderwatch.cli;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.config.AdbVariables;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.lab.sim.DemoFleet;
import dev.binderwatch.lab.sim.NightlyFleet;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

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
            "  binderwatch demo --duration 60s --report demo.html",
            "  binderwatch demo --nightly --report nightly.html"
        })
final class DemoCommand extends RunCommand {
    private static final Duration INTERVAL = Duration.ofMillis(250);

    @Option(names = "--nightly", description = "Run two nights of four phones, and compare the second with the first.")
    boolean nightly;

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
        try {
            return nightly ? compareTwoNights(config) : tour(config);
        } finally {
            // A report points at the evidence, which then has to stay.
            if (temporary != null && gate.report == null) {
                PathUtils.deleteDirectory(temporary);
            }
        }
    }

    private int tour(Config.Builder config) throws IOException, InterruptedException {
        checkSerials(
                config, DemoFleet.MEMBERS.stream().map(DemoFleet.Member::serial).toList());
        DemoTour tour = new DemoTour(config.serials, shell);
        tour.introduce();
        try (StandInAdbServer adb = new StandInAdbServer(DemoFleet.create())) {
            return run(on(adb, config), true, tour::follow);
        }
    }

    private int compareTwoNights(Config.Builder config) throws IOException, InterruptedException {
        checkSerials(
                config,
                NightlyFleet.MEMBERS.stream().map(NightlyFleet.Member::serial).toList());
        gate.baselines.paths.add(NightlyDemo.lastNight(config));
        config.healthyLoad = gate.baselines.read();
        duration = requireNonNullElse(duration, NightlyFleet.NIGHT);
        try (StandInAdbServer adb = new StandInAdbServer(NightlyFleet.create(NightlyFleet.Member::tonight))) {
            return run(on(adb, config), true, daemon -> () -> {});
        }
    }

    static Config on(StandInAdbServer adb, Config.Builder config) {
        config.adbPort = adb.port();
        return config.build(AdbVariables.without(System.getenv()));
    }

    private static void checkSerials(Config.Builder config, List<String> known) {
        for (String serial : config.serials) {
            if (!known.contains(serial)) {
                throw new UserError("The demo has no device '" + serial + "'." + Names.suggestion(serial, known));
            }
        }
    }
}
