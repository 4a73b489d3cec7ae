package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.Level;
import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.baseline.BaselineFile;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.lab.sim.NightlyFleet;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.store.SavedRuns;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;

/** The first half of {@code demo --nightly}: the night that the second is compared with. */
final class NightlyDemo {
    private NightlyDemo() {}

    /** Runs last night into the data directory, and returns its baseline. {@code config} is left fit for such short nights. */
    static Path lastNight(Config.Builder config) throws IOException, InterruptedException {
        Screen screen = new Screen(Screen.writer(System.err), Screen.onTerminal(), () -> 0);
        DemoTour.logFrom("dev.binderwatch", Level.ERROR);
        Table table = new Table("DEVICE", "WHAT TONIGHT'S BUILD CHANGES");
        NightlyFleet.MEMBERS.forEach(member -> table.row(member.serial(), member.change()));
        table.print(screen, "");
        screen.blank();
        screen.line("Last night's run comes first. Its 8 hours take " + NightlyFleet.NIGHT.toSeconds() + " seconds.");
        // Ten minutes pass on these phones between two polls.
        for (Cadence source : List.of(Cadence.MEMINFO, Cadence.SERVICES, Cadence.BINDER_PROXIES)) {
            config.every.put(source, 1);
            config.userCadences.add(source);
        }
        Path folder = requireNonNull(config.dataDir);
        Path baseline = folder.resolve("last-night.json");
        try (StandInAdbServer adb = new StandInAdbServer(NightlyFleet.create(NightlyFleet.Member::lastNight))) {
            config.dataDir = folder.resolve("last-night");
            Config settings = DemoCommand.on(adb, config);
            try (Daemon daemon = Daemon.start(
                    settings, () -> AdbServer.attach(settings, false), Clock.systemUTC(), NightlyFleet.NIGHT, null)) {
                Thread.sleep(NightlyFleet.NIGHT.toMillis());
                daemon.stop();
                BaselineFile.write(baseline, SavedRuns.of("last night", daemon.history(), daemon.verdict()));
            }
        }
        config.dataDir = folder;
        screen.line("It is saved, as by --save-baseline. Tonight's run now gets it as --baseline.");
        return baseline;
    }
}
