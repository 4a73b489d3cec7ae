package dev.binderwatch.lab;

import static org.awaitility.Awaitility.await;

import dev.binderwatch.adb.AdbServer;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.ConfigFile;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.StandInAdbServer;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.run.RunOptions;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;

/** Phones that stay attached, and a daemon in this process that is started on them again and again from a config file. */
final class RestartedDaemon implements AutoCloseable {
    final StandInAdbServer adb;
    final Path dataDir;
    Daemon daemon;

    /** How far the host's clock is ahead, as if the daemon had been down for so long. */
    Duration downtime = Duration.ZERO;

    private final Path file;

    RestartedDaemon(Path dir, Map<String, ? extends LabDevice> phones) throws IOException {
        adb = new StandInAdbServer(phones);
        file = dir.resolve("binderwatch.yaml");
        dataDir = dir.resolve("data");
        configure("");
    }

    static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofMillis(50))
                .until(condition);
    }

    void configure(String yaml) throws IOException {
        Files.writeString(file, "listen: 127.0.0.1:0\ndata_dir: data\n" + yaml);
    }

    private Config read() {
        Config.Builder config = new Config.Builder();
        ConfigFile.read(file, config);
        config.adbPort = adb.port();
        config.interval = Duration.ofMillis(10);
        return config.build(Map.of());
    }

    /** Stops the daemon if one runs, and starts another. */
    Daemon start(boolean resume) throws InterruptedException {
        return start(new RunOptions(null, null, null, false, resume, this::read));
    }

    Daemon start(RunOptions options) throws InterruptedException {
        stop();
        Config config = read();
        daemon = Daemon.start(
                config, () -> AdbServer.attach(config, false), Clock.offset(Clock.systemUTC(), downtime), options);
        eventually(daemon::eachHadItsFirstPoll);
        return daemon;
    }

    void stop() {
        if (daemon != null) {
            daemon.close();
            daemon = null;
        }
    }

    DeviceHistory history(String serial) {
        return daemon.history().devices().stream()
                .filter(device -> device.serial().equals(serial))
                .findFirst()
                .orElseThrow();
    }

    DeviceStatus status(String serial) {
        return history(serial).status();
    }

    Verdict.Device judged(String serial) {
        return daemon.verdict().devices().stream()
                .filter(device -> device.serial().equals(serial))
                .findFirst()
                .orElseThrow();
    }

    void awaitOutcome(String serial, Verdict.Outcome outcome) {
        eventually(() -> judged(serial).outcome() == outcome);
    }

    void awaitPolls(String serial, int polls) {
        long until = status(serial).samples() + polls;
        eventually(() -> status(serial).samples() >= until);
    }

    @Override
    public void close() throws IOException {
        stop();
        adb.close();
    }
}
