package dev.binderwatch.view;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.SuspectTests;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One row of the {@link Summary}: the findings that share a signature, on however many devices. Its JSON form is public.
 *
 * @param signatures that one, and those that it has on devices that could not name its culprit or its subject
 * @param title what piles up and who causes it, without figures
 * @param severity the highest that it, or anything that follows from it, reached in this run
 * @param state open while it is open on any device
 * @param devices the serials that have it, the worst first
 * @param devicesWithout those that were watched well enough to have shown it, and did not
 * @param devicesUnchecked those of which neither can be said
 * @param builds those on which it was seen
 * @param buildsWithout those on which no device has it, and at least one would have shown it
 * @param crashes on all devices together
 * @param secondsToLimit the soonest on any device, and {@code iterationsToLimit} the same for {@code repeat}
 * @param fix what the devices that got new software say of it, and {@code fixIn} that software; null if none did
 * @param known its entry in {@code known:}; if that does not accept it on some device, what it says there
 * @param accepted whether it is a known issue within its budget and its date on every device
 * @param leadsTo the kinds of the findings that follow from it
 * @param findingIds of its cause on each device, the worst first
 * @param finding the first of those, in full
 */
public record Bug(
        String signature,
        List<String> signatures,
        String title,
        Kind kind,
        Severity severity,
        Finding.State state,
        String holder,
        @Nullable String culprit,
        @Nullable String subject,
        List<String> devices,
        List<String> devicesWithout,
        List<String> devicesUnchecked,
        List<String> builds,
        List<String> buildsWithout,
        Instant firstSeen,
        int crashes,
        @Nullable Instant lastCrashAt,
        @Nullable Double secondsToLimit,
        @Nullable Double iterationsToLimit,
        LeakHistory.@Nullable Fix fix,
        @Nullable String fixIn,
        KnownIssue.@Nullable Standing known,
        boolean accepted,
        List<Kind> leadsTo,
        @Nullable SuspectTests tests,
        List<String> findingIds,
        Finding finding) {

    /** How many devices the run had. */
    public int deviceCount() {
        return devices.size() + devicesWithout.size() + devicesUnchecked.size();
    }

    /** Its severity, or that it is a known issue. */
    public String standing() {
        return accepted ? "known issue" : Names.of(severity);
    }

    /** The words by which a filter finds it. */
    public String searchText() {
        return Stream.of(
                        signatures.stream(),
                        Stream.of(title, holder, Names.of(kind), Names.of(severity), Names.of(state)),
                        Stream.ofNullable(subject),
                        Stream.ofNullable(known).map(standing -> "known " + standing.bug()),
                        crashes > 0 ? Stream.of("crashes") : Stream.<String>empty(),
                        devices.stream(),
                        builds.stream(),
                        findingIds.stream())
                .flatMap(words -> words)
                .collect(Collectors.joining(" "));
    }

    /** How long until the first device reaches its limit, in words; null if none is forecast to. */
    public @Nullable String untilLimit() {
        if (iterationsToLimit != null) {
            return Units.count(Math.round(iterationsToLimit), "round");
        }
        return secondsToLimit == null ? null : secondsToLimit <= 0 ? "reached" : Units.about(secondsToLimit);
    }
}
