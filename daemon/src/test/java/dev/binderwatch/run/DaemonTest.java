package dev.binderwatch.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonTest {
    @TempDir
    Path dir;

    @Test
    void aDeviceThatCannotBeTakenOnHidesNoOtherAndStillCounts() throws InterruptedException {
        Config.Builder config = new Config.Builder();
        config.dataDir = dir;
        config.listen = new Listen("127.0.0.1", 0);
        Devices devices = new Devices() {
            @Override
            public Map<String, DeviceStatus.State> list() {
                return Map.of("first", DeviceStatus.State.ONLINE, "second", DeviceStatus.State.ONLINE);
            }

            @Override
            public String problem() {
                return null;
            }

            @Override
            public Transport transport(String serial) {
                throw new UserError("no way to " + serial);
            }

            @Override
            public void close() {}
        };

        try (Daemon daemon = Daemon.start(config.build(Map.of()), () -> devices, Clock.systemUTC(), null, null)) {
            assertThat(daemon.verdict().devices())
                    .extracting(Verdict.Device::serial)
                    .containsExactly("first", "second");
            assertThat(daemon.verdict().outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
        }
    }

    @Test
    void aStartThatFailsGivesBackItsPortAndItsDataDirectory() throws IOException {
        Config.Builder config = new Config.Builder();
        config.dataDir = dir;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            config.listen = new Listen("127.0.0.1", free.getLocalPort());
        }
        Daemon.Connector failing = () -> {
            throw new UserError("no adb");
        };
        for (int start = 0; start < 2; start++) {
            assertThatThrownBy(() -> Daemon.start(config.build(Map.of()), failing, Clock.systemUTC(), null, null))
                    .hasMessage("no adb");
        }
    }
}
