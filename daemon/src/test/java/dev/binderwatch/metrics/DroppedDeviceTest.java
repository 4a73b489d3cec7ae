package dev.binderwatch.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Readings;
import dev.binderwatch.status.DeviceFigures;
import dev.binderwatch.status.DeviceStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DroppedDeviceTest {
    private static DeviceFigures offline(String serial) {
        DeviceStatus status = new DeviceStatus(
                serial,
                DeviceStatus.State.OFFLINE,
                DeviceStatus.Access.UNKNOWN,
                null,
                null,
                0,
                0,
                0,
                0,
                List.of(),
                List.of());
        return new DeviceFigures(status, Readings.NONE, List.of(), List.of());
    }

    @Test
    void aSerialThatTurnsOutToBeAnotherNameOfAPhoneLeavesNoSeries() throws IOException {
        List<DeviceFigures> devices = new ArrayList<>(List.of(offline("R58M12"), offline("alias:5555")));
        MetricsPage page = new MetricsPage(() -> devices, 10);
        assertThat(new String(page.scrape(), UTF_8)).contains("alias:5555");
        devices.remove(1);
        assertThat(new String(page.scrape(), UTF_8)).contains("R58M12").doesNotContain("alias:5555");
    }
}
