package dev.binderwatch.cli;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.adb.Devices;
import dev.binderwatch.config.Config;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.run.doctor.CheckupFile;
import dev.binderwatch.run.doctor.RecordingDevices;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.terminal.CheckupText;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.transcript.Transcript;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code doctor}: what works on each device, and how to get the rest. */
@Command(
        name = "doctor",
        description = {
            "Say what can and cannot be seen on each device, what stands out now, and what to run next.",
            "Exits 3 if no device can be watched."
        },
        footer = {
            "  binderwatch doctor",
            "  binderwatch doctor --allow su,sigquit",
            "  binderwatch doctor --save phone.zip"
        })
final class DoctorCommand implements Callable<Integer> {
    @Mixin
    DeviceOptions devices = new DeviceOptions();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(names = "--verbose", description = "List every source, with its cost or why it does not work.")
    boolean verbose;

    @Option(
            names = "--save",
            paramLabel = "FILE.zip",
            description = "Also save each command, its output and its timing, for a bug report. Serials, accounts and"
                    + " addresses are masked.")
    @Nullable
    Path save;

    @Override
    public Integer call() throws InterruptedException {
        Config config = devices.settings().build(System.getenv());
        if (save != null) {
            TextFile.checkWritable(save);
        }
        // What the sampler would log is all in the result.
        Logging.redirect(new PrintWriter(Writer.nullWriter()));
        Doctor.Checkup checkup;
        try (Devices adb = AdbServer.attach(config, false)) {
            RecordingDevices recorder = new RecordingDevices(adb);
            checkup = Doctor.examine(save == null ? adb : recorder, config, optionsToKeep());
            print(checkup, config);
            if (save != null) {
                save(checkup, recorder.transcript(), save);
            }
        }
        return checkup.devices().stream().anyMatch(device -> device.state() == DeviceStatus.State.ONLINE)
                ? ExitCode.DONE
                : ExitCode.INCONCLUSIVE;
    }

    /** What the user gave that a suggested command needs too, to reach the same device with the same access. */
    private List<String> optionsToKeep() {
        List<String> options = new ArrayList<>();
        Optional.ofNullable(devices.file).ifPresent(file -> options.addAll(List.of("--config", file.toString())));
        Optional.ofNullable(devices.adbPort).ifPresent(port -> options.addAll(List.of("--adb-port", port)));
        devices.allow.forEach(
                allowed -> options.addAll(List.of("--allow", Names.of(allowed).replace('_', '-'))));
        devices.watch.forEach(process -> options.addAll(List.of("--watch", process)));
        return options;
    }

    private void print(Doctor.Checkup checkup, Config config) {
        if (json) {
            Screen.standardOutput().verbatim(Json.pretty(checkup));
        } else {
            CheckupText.print(Screen.standardOutput(), checkup, config.adbPort(), verbose);
        }
    }

    private void save(Doctor.Checkup checkup, Transcript transcript, Path file) {
        String outcome = transcript.devices().isEmpty()
                ? "Nothing was saved, as no device could be asked."
                : CheckupFile.write(checkup, transcript, new Main.Version().getVersion()[0], file);
        if (json) {
            System.err.println(Printable.line(outcome));
        } else {
            Screen screen = Screen.standardOutput();
            screen.blank();
            screen.wrapped(Screen.Style.PLAIN, "", outcome);
        }
    }
}
