package dev.binderwatch.store;

import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.Soak;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Round;
import java.time.Instant;
import java.util.List;

/** The polls of a {@link Soak}, as history takes them. */
final class Polls {
    static final DeviceStatus STATUS = new DeviceStatus(
            "phone",
            DeviceStatus.State.ONLINE,
            DeviceStatus.Access.ROOT,
            null,
            Instant.EPOCH,
            1,
            9,
            0,
            0,
            List.of(),
            List.of());

    private Polls() {}

    /** Polls it now, and sets the mark unless that is null. */
    static Round next(Soak soak, String mark) {
        Snapshot snapshot = soak.snapshot();
        Diagnosis.Result result = soak.observe(snapshot);
        return new Round(
                STATUS,
                soak.now(),
                result.deviceSeconds(),
                snapshot,
                result.readings(),
                result.headrooms(),
                result.changed(),
                mark == null
                        ? List.of()
                        : List.of(new Event("phone", Event.Type.MARK, soak.now(), result.deviceSeconds(), mark)));
    }
}
