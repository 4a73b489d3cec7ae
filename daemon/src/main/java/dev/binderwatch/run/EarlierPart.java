package dev.binderwatch.run;

import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Verdict;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run had seen before this daemon resumed it; for a new run, nothing. The daemon measures its coverage from its
 * own start, and this turns that into the coverage of the whole run, with the time in between unseen.
 *
 * @param lastedSeconds how long the run had lasted when the daemon before this one ended
 * @param resumedSeconds how far into the run this daemon began to watch
 * @param statuses by serial, as of {@code lastedSeconds}
 */
record EarlierPart(
        Instant runBegan,
        double lastedSeconds,
        double resumedSeconds,
        List<String> devices,
        Map<String, DeviceStatus> statuses) {

    double gapSeconds() {
        return resumedSeconds - lastedSeconds;
    }

    Optional<DeviceStatus> of(String serial) {
        return Optional.ofNullable(statuses.get(serial));
    }

    long samples(String serial) {
        return of(serial).map(DeviceStatus::samples).orElse(0L);
    }

    /** The share of the whole run in which a device was watched, given its share of the {@code seconds} since resuming. */
    double share(String serial, double shareSince, double seconds) {
        return combine(deviceShare(serial), shareSince, seconds);
    }

    private double deviceShare(String serial) {
        return of(serial).map(DeviceStatus::coverage).orElse(0.0);
    }

    private double combine(double before, double since, double seconds) {
        return resumedSeconds == 0
                ? since
                : Math.min(1, (before * lastedSeconds + since * seconds) / (resumedSeconds + seconds));
    }

    /**
     * The same for each thing and each process.
     *
     * @param unreadable the processes of which a read has failed at some time in the run
     */
    List<Cover> covers(String serial, List<Cover> since, double seconds, Set<String> unreadable) {
        if (resumedSeconds == 0) {
            return since;
        }
        Map<List<Object>, Cover> before = byName(of(serial)
                .map(DeviceStatus::observed)
                .map(observed -> observed.coverage())
                .orElse(List.of()));
        before.values().removeIf(EarlierPart::isOfADeadSystem);
        Map<List<Object>, Cover> now = byName(since);
        Map<List<Object>, Cover> whole = new LinkedHashMap<>(before);
        whole.putAll(now);
        whole.replaceAll((key, latest) ->
                combine(serial, latest, before.get(key), now.get(key), seconds, unreadable.contains(latest.name())));
        return List.copyOf(whole.values());
    }

    private static Map<List<Object>, Cover> byName(List<Cover> covers) {
        Map<List<Object>, Cover> byName = new LinkedHashMap<>();
        covers.forEach(cover -> byName.put(List.of(cover.type(), cover.name()), cover));
        return byName;
    }

    private Cover combine(
            String serial,
            Cover latest,
            @Nullable Cover before,
            @Nullable Cover now,
            double seconds,
            boolean unreadable) {
        List<Cover> offered = Stream.of(now, before)
                .flatMap(Stream::ofNullable)
                .filter(cover -> cover.state() != Cover.State.NOT_COVERED)
                .toList();
        if (offered.isEmpty() || isOfADeadSystem(latest)) {
            return latest;
        }
        // As in an unbroken run, a source misses nothing until the device first offers it, and all once it has gone.
        double shareBefore = before != null && offered.contains(before) ? before.share() : deviceShare(serial);
        double share = combine(shareBefore, now == null ? 0 : now.share(), seconds);
        // A process may stop and start with the test, so one part of the run is enough, unless reads of it failed.
        boolean covered = share >= Verdict.MIN_COVERAGE
                || (latest.type() == Cover.Type.PROCESS
                        && (unreadable
                                ? offered.stream().allMatch(EarlierPart::isCovered)
                                : offered.stream().anyMatch(EarlierPart::isCovered)));
        String why = Stream.of(now, before)
                .flatMap(Stream::ofNullable)
                .filter(cover -> !covered && !isCovered(cover))
                .flatMap(cover -> Stream.ofNullable(cover.why()))
                .findFirst()
                .orElse(null);
        return new Cover(
                latest.name(),
                latest.type(),
                covered ? Cover.State.COVERED : Cover.State.UNSEEN,
                share,
                offered.get(0).sources(),
                why);
    }

    /** It stands for as long as system_server is dead, and says nothing of other times. */
    private static boolean isOfADeadSystem(Cover cover) {
        return cover.name().equals(ProcessInfo.SYSTEM_SERVER)
                && cover.state() == Cover.State.UNSEEN
                && cover.sources().isEmpty();
    }

    private static boolean isCovered(Cover cover) {
        return cover.state() == Cover.State.COVERED;
    }
}
