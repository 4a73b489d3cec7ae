package dev.binderwatch.snapshot;

import static java.util.Objects.requireNonNullElse;

import org.jspecify.annotations.Nullable;

/**
 * The software a device runs.
 *
 * @param id {@code ro.build.fingerprint}, else {@code ro.build.display.id}
 * @param simulated whether {@code ro.binderwatch.simulated} is 1
 */
public record Build(
        @Nullable Integer sdk,
        @Nullable String release,
        @Nullable String model,
        @Nullable String id,
        @Nullable String type,
        @Nullable Boolean debuggable,
        boolean simulated) {

    public String title() {
        return requireNonNullElse(model, "unknown model") + ", Android " + requireNonNullElse(release, "?");
    }
}
