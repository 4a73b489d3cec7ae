package dev.binderwatch.collect;

import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.DeviceStatus;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one device allows, as probing found it.
 *
 * @param su the words that run a quoted command as root, if that is how root is reached
 * @param binderDir the kernel's readable binder directory, if there is one
 * @param binderProblem why there is none
 * @param hasGrep whether the device can cut {@code stats} down before sending it
 */
record Profile(
        DeviceStatus.Access access,
        String id,
        @Nullable String su,
        @Nullable Build build,
        @Nullable String binderDir,
        String binderProblem,
        boolean hasGrep) {
    private static final int ANDROID_7 = 24;

    boolean rooted() {
        return access == DeviceStatus.Access.ROOT || access == DeviceStatus.Access.SU;
    }

    String asRoot(String command) {
        return su == null ? command : su + " " + CommandRunner.quote(command);
    }

    /** An unknown release is taken to be a recent one. */
    int sdk() {
        return build == null || build.sdk() == null ? Integer.MAX_VALUE : build.sdk();
    }

    /** dumpsys gives up after 10 s unless told otherwise; it is given a little less than our own deadline. */
    String dumpsys(Duration deadline, String arguments) {
        return sdk() < ANDROID_7
                ? "dumpsys " + arguments
                : "dumpsys -t " + Math.max(1, deadline.toSeconds() * 8 / 9) + " " + arguments;
    }
}
