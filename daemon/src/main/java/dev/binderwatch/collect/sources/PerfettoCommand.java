package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.parse.traces.PerfettoConfig;
import dev.binderwatch.parse.traces.PerfettoOutput;
import java.time.Duration;
import java.util.Base64;
import java.util.List;

/**
 * The command line of one Perfetto session that records the JNI counters. The session has a duration and writes to
 * stdout, so it ends by itself and leaves no file, whatever becomes of the daemon.
 *
 * @param categories the atrace categories to switch on
 * @param flags what atrace sets {@code debug.atrace.tags.enableflags} to for them
 */
public record PerfettoCommand(List<String> categories, long flags) {
    private static final long TAG_DALVIK = 1 << 14;
    private static final long TAG_AIDL = 1 << 24;
    private static final int ANDROID_15 = 35;

    /** From Android 15, libbinder writes its count of proxies under the category {@code aidl}. */
    public static PerfettoCommand forRelease(int sdk) {
        return sdk >= ANDROID_15
                ? new PerfettoCommand(List.of("dalvik", "aidl"), TAG_DALVIK | TAG_AIDL)
                : new PerfettoCommand(List.of("dalvik"), TAG_DALVIK);
    }

    /**
     * Prints the properties that show someone else's trace, and fails if there are none.
     *
     * <p>Our own flags do not count. They outlast a session for a moment on Android 13, and for good if traced_probes
     * dies during one. If they are a test's after all, we join a session that has the same categories, and change nothing.
     */
    String otherTracer() {
        return "{ getprop debug.atrace.user_initiated; getprop debug.atrace.tags.enableflags; } | grep -v -E "
                + CommandRunner.quote("^(0|0x0|0x" + Long.toHexString(flags) + ")?$");
    }

    /**
     * The device checks for another tracer itself, so that the session follows the check at once. Perfetto's messages are
     * held back until the trace has been written, since adb would mix the two. That takes a subshell: mksh ignores a
     * hang-up while it reads {@code $(...)}, and the session would outlive its connection.
     */
    public String line(Duration duration) {
        String config = Base64.getEncoder().encodeToString(PerfettoConfig.encode(duration, categories));
        return "{ " + otherTracer() + " || (said=$(echo " + config
                + " | base64 -d | perfetto -c - -o - 2>&1 >&3); echo \"" + PerfettoOutput.TRAILER
                + "$?: $said\") 3>&1; }";
    }
}
