package dev.binderwatch.baseline;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.SavedFloor;
import dev.binderwatch.leak.Apps;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one counter did in a run.
 *
 * @param leaking whether a finding was about it. Such a run says nothing of its healthy load
 * @param floor its lowest value in each equal step of the run, null where it had none; one value if it never changed
 * @param accepted whether the user has accepted this floor as the new normal
 * @param replaces the checksums of the same counter in the earlier baselines, which then no longer count
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public record SavedCounter(
        Metric metric,
        String process,
        String subject,
        boolean leaking,
        List<@Nullable Integer> floor,
        boolean accepted,
        List<String> replaces) {
    /** The fewest that the test against baselines can use. */
    private static final int LEAST_STEPS = SavedFloor.STEPS / 8;

    public SavedCounter {
        BaselineFile.check(metric != null, "a counter has no metric");
        BaselineFile.check(
                floor != null && (floor.size() == 1 || floor.size() == SavedFloor.STEPS),
                "a counter's floor has neither 1 nor " + SavedFloor.STEPS + " values");
        BaselineFile.check(floor.stream().allMatch(value -> value == null || value >= 0), "a count is below zero");
        process = requireNonNullElse(process, "");
        subject = requireNonNullElse(subject, "");
        replaces = requireNonNullElse(replaces, List.of());
    }

    public SavedCounter(Metric metric, String process, String subject, boolean leaking, List<@Nullable Integer> floor) {
        this(metric, process, subject, leaking, floor, false, List.of());
    }

    SavedCounter acceptedInPlaceOf(List<String> checksums) {
        return new SavedCounter(metric, process, subject, false, floor, true, checksums);
    }

    /** Null for a counter that the next run will not share: one of a short-lived process, or with a pid or a uid for a name. */
    public static @Nullable SavedCounter of(SeriesKey key, boolean leaking, List<@Nullable Integer> steps) {
        boolean nameless = Stream.of(key.process(), key.subject())
                .anyMatch(name -> ProcessInfo.isUnnamed(name) || Uids.ofUnnamed(name) != null);
        boolean brief = steps.stream().filter(Objects::nonNull).count() < LEAST_STEPS;
        if (nameless || (brief && !leaking)) {
            return null;
        }
        SeriesKey name = lastingName(key);
        boolean level = steps.stream().distinct().count() == 1;
        return new SavedCounter(
                name.metric(), name.process(), name.subject(), leaking, level ? steps.subList(0, 1) : steps);
    }

    /** An app gets a new uid each time it is installed, so its package and Android user stand for the uid. */
    static SeriesKey lastingName(SeriesKey key) {
        Integer uid = key.metric() == Metric.UID_PROXIES && !key.process().isEmpty() ? Uids.parse(key.subject()) : null;
        return uid == null ? key : SeriesKey.of(key.metric(), ProcessInfo.inUserOf(key.process(), uid));
    }

    public SeriesKey key() {
        return new SeriesKey(metric, process, subject);
    }

    public SavedFloor over(double seconds) {
        return new SavedFloor(seconds, floor.size() == 1 ? Collections.nCopies(SavedFloor.STEPS, floor.get(0)) : floor);
    }

    boolean isAbout(String app) {
        return Apps.BY_NAME.sameApp(process, app) || Apps.BY_NAME.sameApp(subject, app);
    }
}
