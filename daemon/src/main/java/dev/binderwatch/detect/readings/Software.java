package dev.binderwatch.detect.readings;

import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What is installed on a device, as far as it has been read.
 *
 * @param build the build's fingerprint
 * @param versions each package's version code. One that is uninstalled keeps its last, so that a reinstall is compared
 *     with it
 */
public record Software(@Nullable String build, Map<String, Long> versions) {
    public static final Software UNKNOWN = new Software(null, Map.of());

    public Software {
        versions = Collections.unmodifiableMap(new TreeMap<>(versions));
    }

    /** A build whose apps have not been listed. */
    public static Software of(@Nullable Build build) {
        return new Software(build == null ? null : build.id(), Map.of());
    }

    /** With what the snapshot says. A flash replaces the apps too, so their old versions are forgotten then. */
    public Software after(Snapshot snapshot) {
        String told = snapshot.build() == null ? null : snapshot.build().id();
        if (told == null && snapshot.packages() == null) {
            return this;
        }
        Map<String, Long> next = new TreeMap<>(isOtherBuild(told) ? Map.of() : versions);
        if (snapshot.packages() != null) {
            next.putAll(snapshot.packages().versions());
        }
        return new Software(told != null ? told : build, next);
    }

    /** Whether both builds are known, and differ. */
    public boolean isOtherBuild(@Nullable String other) {
        return build != null && other != null && !build.equals(other);
    }

    /** The packages that had another version before. */
    public List<String> updatedSince(Software before) {
        return versions.entrySet().stream()
                .filter(app -> !before.versions
                        .getOrDefault(app.getKey(), app.getValue())
                        .equals(app.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The version of the app that a process belongs to. */
    public @Nullable Long versionOf(String process) {
        return versions.get(ProcessInfo.packageOf(process));
    }
}
