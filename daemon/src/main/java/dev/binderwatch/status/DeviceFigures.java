package dev.binderwatch.status;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Readings;
import java.util.List;

/** The present state of one device: the latest value of every series that is neither stale nor gone. */
public record DeviceFigures(
        DeviceStatus status, Readings readings, List<Headroom> headrooms, List<Finding> openFindings) {
    public DeviceFigures {
        headrooms = List.copyOf(headrooms);
        openFindings = List.copyOf(openFindings);
    }
}
