package dev.binderwatch.counter;

import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a phone lets a developer do next, as far as that is known.
 *
 * @param debuggableApps by process, for those that the phone was asked about
 * @param repeat the command that is running, if that is {@code repeat}
 */
public record Abilities(
        @Nullable Build build,
        Map<String, Boolean> debuggableApps,
        @Nullable Repeat repeat) {
    /** {@code cmd activity trace-ipc} came with Android 8. */
    private static final int FIRST_SDK_WITH_TRACING = 26;

    /**
     * A run of {@code repeat}.
     *
     * @param options its options, quoted for a shell
     * @param scenario the words from {@code --} on, or nothing
     * @param calls whether it has {@code --calls}
     * @param heap the process of its {@code --heap}
     */
    public record Repeat(
            String options,
            String scenario,
            boolean calls,
            @Nullable String heap) {
        /** One that the user has yet to write. */
        public static final Repeat ANY = new Repeat("", "-- ./scenario.sh", false, null);

        /** The same command with one more option. */
        String with(String option) {
            return Stream.of("binderwatch repeat", option, options, scenario)
                    .filter(part -> !part.isEmpty())
                    .collect(Collectors.joining(" "));
        }
    }

    public static Abilities of(@Nullable Build build) {
        return new Abilities(build, Map.of(), null);
    }

    /** Whether Android dumps the process's heap and traces its calls. Null if that is not known. */
    public @Nullable Boolean debuggable(String process) {
        Boolean everything = build == null ? null : build.debuggable();
        if (Objects.equals(everything, true) || process.equals(ProcessInfo.SYSTEM_SERVER)) {
            return everything;
        }
        return debuggableApps.get(process);
    }

    public boolean tracesCalls() {
        return build == null || build.sdk() == null || build.sdk() >= FIRST_SDK_WITH_TRACING;
    }
}
