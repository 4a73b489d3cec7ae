package dev.binderwatch.run;

import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.status.DeviceFigures;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The figures of one device that /metrics serves. The device's thread writes it, and a scrape never waits for the device. */
final class LatestFigures {
    private final LatestReadings readings;
    private DeviceStatus status;
    private List<Headroom> headrooms = List.of();
    private List<Finding> open;
    private long withdrawnWarnings;
    private @Nullable DeviceFigures figures;

    LatestFigures(Config config, DeviceStatus status, List<Finding> open) {
        this.readings = new LatestReadings(config);
        this.status = status;
        this.open = open;
    }

    synchronized void show(Round poll, List<Finding> openFindings, long withdrawn, long pollNanos) {
        status = poll.status();
        open = openFindings;
        withdrawnWarnings = withdrawn;
        figures = null;
        boolean reachable = status.state() == DeviceStatus.State.ONLINE || status.state() == DeviceStatus.State.BLIND;
        if (!reachable || poll.events().stream().anyMatch(event -> event.type() == Event.Type.REBOOT)) {
            readings.clear();
        }
        readings.add(poll.readings(), status.sources(), System.nanoTime(), pollNanos);
        headrooms = poll.snapshot().uptimeSeconds() != null ? poll.headrooms() : headrooms;
    }

    synchronized DeviceStatus status() {
        return status;
    }

    synchronized DeviceFigures figures() {
        if (readings.expire(System.nanoTime()) || figures == null) {
            figures = new DeviceFigures(
                    status,
                    readings.current(),
                    status.state() == DeviceStatus.State.ONLINE ? headrooms : List.of(),
                    open,
                    withdrawnWarnings);
        }
        return figures;
    }
}
