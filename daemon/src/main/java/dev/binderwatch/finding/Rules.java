package dev.binderwatch.finding;

import dev.binderwatch.snapshot.ProcessInfo;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What the user has set for the diagnosis.
 *
 * @param limits overrides of the limits that are otherwise taken from the release
 * @param healthyLoad from the baselines
 * @param watched the apps under test. What is routine in other apps, such as the freezer's kills, is a finding in these
 */
public record Rules(
        Map<Resource, Integer> limits,
        List<Ignore> ignores,
        List<KnownIssue> known,
        HealthyLoad healthyLoad,
        List<String> watched) {
    public static final Rules DEFAULTS = new Rules(Map.of(), List.of());

    public Rules {
        limits = Map.copyOf(limits);
        ignores = List.copyOf(ignores);
        known = List.copyOf(known);
        watched = List.copyOf(watched);
    }

    /** Without known issues, baselines and watched apps. */
    public Rules(Map<Resource, Integer> limits, List<Ignore> ignores) {
        this(limits, ignores, List.of(), HealthyLoad.UNKNOWN, List.of());
    }

    /**
     * Which findings an entry is about. Every part that is given must match, and {@code *} stands for any text.
     *
     * @param process the holder or the culprit, in any Android user unless it names one
     * @param signature as {@link Finding#signature} gives it
     */
    public record Ignore(
            @Nullable Kind kind,
            @Nullable String process,
            @Nullable String subject,
            @Nullable String signature) {
        public Ignore(@Nullable Kind kind, @Nullable String process, @Nullable String subject) {
            this(kind, process, subject, null);
        }

        boolean matches(Finding finding) {
            return matches(finding.kind(), finding.holder(), finding.culprit(), finding.subject());
        }

        @API(status = API.Status.INTERNAL)
        public boolean matches(Kind found, String holder, @Nullable String culprit, @Nullable String about) {
            return (kind == null || kind == found)
                    && (process == null || isProcess(holder, process) || isProcess(culprit, process))
                    && (subject == null || like(about, subject))
                    && (signature == null
                            || signature.equals(
                                    Signature.of(found, holder, culprit, about).text()));
        }

        /** A signature begins with its kind. */
        @API(status = API.Status.INTERNAL)
        public boolean namesKind() {
            return kind != null || signature != null;
        }

        private static boolean isProcess(@Nullable String name, String glob) {
            return name != null && (like(name, glob) || like(ProcessInfo.withoutUser(name), glob));
        }

        private static boolean like(@Nullable String text, String glob) {
            String pattern =
                    Arrays.stream(glob.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
            return text != null && text.matches(pattern);
        }
    }

    public boolean ignores(Finding finding) {
        return ignores.stream().anyMatch(ignore -> ignore.matches(finding));
    }

    /**
     * The finding with the known issue that it, or its cause, matches.
     *
     * @deprecated It does not weigh how much of the finding its cause explains. The findings that a diagnosis hands out
     *     already have their standing.
     */
    @Deprecated
    public Finding withKnownIssue(Finding finding, @Nullable Finding cause) {
        return Stream.of(finding.kind() == Kind.CRASH ? null : cause, finding)
                .filter(each -> each != null && !finding.withdrawn())
                .flatMap(each -> known.stream()
                        .filter(entry -> entry.matches(each))
                        .map(entry -> entry.standing(each.ratePerHour(), each.perIteration(), finding.lastSeenAt()))
                        .sorted(Comparator.comparing(KnownIssue.Standing::state)))
                .findFirst()
                .map(finding::knownAs)
                .orElse(finding);
    }
}
