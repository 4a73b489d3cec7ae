package dev.binderwatch.run;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.store.Recovery;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A device's diagnosis and notes as an earlier daemon left them, however that daemon ended. */
record Resumed(Diagnosis diagnosis, Notes notes) {
    private static final Logger LOG = LoggerFactory.getLogger(Resumed.class);

    /**
     * What is stored beside the diagnosis.
     *
     * @param tracked the processes that the user added to the watch list while it ran
     * @param unreadable the processes of which a read has failed in the latest run
     */
    record Notes(List<String> tracked, Bookmarks bookmarks, List<String> unreadable) {
        static final Notes NONE = new Notes(List.of(), Bookmarks.NONE, List.of());

        Notes {
            // Earlier releases stored none.
            unreadable = requireNonNullElse(unreadable, List.of());
        }
    }

    static Resumed from(History history, String serial, Rules rules) {
        Resumed resumed;
        try {
            Recovery recovery = history.recover(serial);
            Diagnosis diagnosis = recovery.checkpoint().isPresent()
                    ? Diagnosis.resume(serial, rules, recovery.checkpoint().get())
                    : Diagnosis.after(serial, rules, recovery.deviceSeconds());
            recovery.journal().forEach(entry -> diagnosis.observe(entry.snapshot(), entry.at()));
            resumed = new Resumed(
                    diagnosis,
                    recovery.notes() == null ? Notes.NONE : Json.MAPPER.readValue(recovery.notes(), Notes.class));
        } catch (IOException | RuntimeException e) {
            LOG.warn(
                    "{}: the stored trends are unreadable ({}), so they start afresh; findings are kept.",
                    serial,
                    e.getMessage());
            double last = history.devices().stream()
                    .filter(device -> device.serial().equals(serial))
                    .mapToDouble(DeviceHistory::lastSeconds)
                    .max()
                    .orElse(0);
            resumed = new Resumed(Diagnosis.after(serial, rules, last), Notes.NONE);
        }
        resumed.diagnosis.adopt(history.findings().stream()
                .filter(finding -> finding.device().equals(serial))
                .toList());

        return resumed;
    }
}
