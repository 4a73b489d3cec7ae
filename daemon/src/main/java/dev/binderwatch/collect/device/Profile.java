package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.DeviceStatus;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one device allows, as probing found it.
 *
 * @param su how root is reached, if it is through su
 * @param binderDir the kernel's readable binder directory, if there is one
 * @param binderProblem why there is none
 * @param hasGrep whether the device can cut {@code stats} down before sending it
 * @param buffer how its shell holds a dump until the dump has ended, if it can
 */
public record Profile(
        DeviceStatus.Access access,
        String id,
        @Nullable Su su,
        @Nullable Build build,
        @Nullable String binderDir,
        String binderProblem,
        boolean hasGrep,
        @Nullable OutputBuffer buffer) {
    private static final int ANDROID_7 = 24;

    /**
     * A working su.
     *
     * @param words those that run a quoted command as root
     * @param costly whether a root manager such as Magisk starts a Java process and shows a toast for each call
     */
    public record Su(String words, boolean costly) {}

    public Profile through(Su found) {
        return new Profile(DeviceStatus.Access.SU, id, found, build, binderDir, binderProblem, hasGrep, buffer);
    }

    public Profile withKernelFiles(String dir, boolean grep) {
        return new Profile(access, id, su, build, dir, "", grep, buffer);
    }

    public Profile withoutKernelFiles(String problem) {
        return new Profile(access, id, su, build, null, problem, false, buffer);
    }

    public boolean rooted() {
        return access == DeviceStatus.Access.ROOT || access == DeviceStatus.Access.SU;
    }

    public boolean costlySu() {
        return su != null && su.costly();
    }

    public String asRoot(String command) {
        return su == null ? command : su.words() + " " + CommandRunner.quote(command);
    }

    /** An unknown release is taken to be a recent one. */
    public int sdk() {
        return build == null || build.sdk() == null ? Integer.MAX_VALUE : build.sdk();
    }

    /** dumpsys gives up after 10 s unless told otherwise; it is given a little less than our own deadline. */
    public String dumpsys(Duration deadline, String arguments) {
        return sdk() < ANDROID_7
                ? "dumpsys " + arguments
                : "dumpsys -t " + Math.max(1, deadline.toSeconds() * 8 / 9) + " " + arguments;
    }
}
