package dev.binderwatch.cli;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.adb.Devices;
import dev.binderwatch.config.Config;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code doctor}: what works on each device, and how to get the rest. */
@Command(
        name = "doctor",
        description = {
            "Say which sources work on each device, which do not, why, and the fix.",
            "Exits 3 if no device can be sampled."
        },
        footer = {"  binderwatch doctor", "  binderwatch doctor --allow su,sigquit"})
final class DoctorCommand implements Callable<Integer> {
    private static final int NAME_WIDTH = 16;

    @Mixin
    DeviceOptions devices = new DeviceOptions();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() throws InterruptedException {
        Config config = devices.settings().build(System.getenv());
        // What the sampler would log is all in the result.
        Logging.redirect(new PrintWriter(Writer.nullWriter()));
        Doctor.Checkup checkup;
        try (Devices adb = AdbServer.attach(config.adbPort(), false)) {
            checkup = Doctor.examine(adb, config);
        }
        Screen screen = Screen.standardOutput();
        if (json) {
            screen.verbatim(Json.pretty(checkup));
        } else if (checkup.problem() != null) {
            screen.wrapped(Style.YELLOW, "", checkup.problem());
        } else {
            screen.line("The adb server on port " + config.adbPort() + " answers.");
            checkup.devices().forEach(device -> print(screen, device));
        }
        return checkup.devices().stream().anyMatch(device -> device.state() == DeviceStatus.State.ONLINE)
                ? ExitCode.DONE
                : ExitCode.INCONCLUSIVE;
    }

    private static void print(Screen screen, Doctor.Device device) {
        screen.blank();
        if (device.problem() != null) {
            screen.wrapped(Style.YELLOW, "", device.problem());
            return;
        }
        screen.heading(device.serial() + ": "
                + (device.build() == null ? "unknown build" : device.build().title()) + ", " + Names.of(device.access())
                + " access");
        for (SourceHealth source : device.sources()) {
            String lead = "  " + source.name()
                    + " ".repeat(Math.max(1, NAME_WIDTH - source.name().length()));
            if (source.outcome() == SourceHealth.Outcome.OK) {
                screen.wrapped(
                        Style.GREEN,
                        lead,
                        "works (" + Units.size(source.bytesRead()) + " in " + Units.duration(source.durationSeconds())
                                + ")");
            } else {
                screen.wrapped(
                        source.outcome() == SourceHealth.Outcome.FAILED ? Style.RED : Style.YELLOW,
                        lead,
                        Names.of(source.outcome()) + ": " + source.problem() + ". " + source.fix() + ".");
            }
        }
    }
}
