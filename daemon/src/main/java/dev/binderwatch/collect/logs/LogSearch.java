package dev.binderwatch.collect.logs;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.device.Visit;
import java.util.List;

/** Looks once through what the device's log still holds. */
public final class LogSearch {
    private LogSearch() {}

    /**
     * The lines of one tag that hold one of the strings, oldest first. Empty also if the log cannot be read.
     *
     * @param filter a tag and its lowest level, such as {@code perfetto:E}
     */
    public static List<String> lines(Visit visit, String filter, List<String> strings) {
        try {
            return visit.runLocked("log-search", "logcat -d -s " + filter, strings)
                    .text()
                    .lines()
                    .filter(line -> strings.stream().anyMatch(line::contains))
                    .toList();
        } catch (CollectionFailure e) {
            return List.of();
        }
    }
}
