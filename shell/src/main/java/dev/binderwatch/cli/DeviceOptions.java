package dev.binderwatch.cli;

import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.ConfigFile;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which devices to ask, and what may be done to them. */
final class DeviceOptions {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A YAML file like config/binderwatch.yaml. Flags override it.")
    @Nullable
    Path file;

    @Option(
            names = "--adb-port",
            paramLabel = "N",
            description =
                    "The adb server's port. Default: from ADB_SERVER_SOCKET or ANDROID_ADB_SERVER_PORT, else 5037.")
    @Nullable
    String adbPort;

    @Option(
            names = "--serial",
            paramLabel = "SERIAL",
            description = "Watch only this device. Repeatable. Default: ANDROID_SERIAL, else all.")
    List<String> serials = new ArrayList<>();

    @Option(
            names = "--watch",
            paramLabel = "PROCESS",
            description = "Also read this process's meminfo counters. Repeatable. system_server is always watched.")
    List<String> watch = new ArrayList<>();

    @Option(
            names = "--allow",
            paramLabel = "WHAT",
            split = ",",
            description =
                    "What may be done to the device: su, adb-root, sigquit (thread dumps, which count JNI references) or heap-dump-on-critical.")
    List<Allowance> allow = new ArrayList<>();

    @Option(
            names = "--gentle",
            description =
                    "For battery and freezer tests: force no garbage collection and thaw no app until a leak is suspected.")
    boolean gentle;

    static Config.Builder read(@Nullable Path file) {
        Config.Builder config = new Config.Builder();
        if (file != null) {
            ConfigFile.read(file, config);
        }
        return config;
    }

    Config.Builder settings() {
        Config.Builder config = read(file);
        if (adbPort != null) {
            try {
                config.adbPort = Config.parsePort(adbPort);
            } catch (UserError e) {
                throw new UserError("--adb-port: " + e.getMessage(), e);
            }
        }
        config.serials = serials.isEmpty() ? config.serials : serials;
        config.watch = watch.isEmpty() ? config.watch : watch;
        config.gentle |= gentle;
        config.allowed.addAll(allow);
        return config;
    }
}
