package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.OutputBuffer;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Parsed;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.DeviceStatus.Access;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds out what a device allows. It asks for nothing that the user has not allowed. */
public final class Probe {
    private static final List<String> BINDER_DIRS =
            List.of("/dev/binderfs/binder_logs", "/sys/kernel/debug/binder", "/proc/binder");

    private static final String AOSP_SU = "su 0 sh -c";

    /** The form of Magisk and SuperSU. Magisk may take AOSP's too, and then shows itself in its SELinux context. */
    private static final String MANAGED_SU = "su -c";

    /** Magisk's su waits for someone to answer a prompt on the screen. */
    private static final Duration SU_PATIENCE = Duration.ofSeconds(8);

    private final CommandRunner runner;
    private final Config config;

    Probe(CommandRunner runner, Config config) {
        this.runner = runner;
        this.config = config;
    }

    String id() throws CollectionFailure {
        return runner.run("id", "id").text().strip();
    }

    static boolean isRoot(String id) {
        return id.lines().anyMatch(line -> line.matches("uid=0\\b.*"));
    }

    Profile profile(@Nullable Build build) throws CollectionFailure {
        String id = id();
        Access access = isRoot(id) ? Access.ROOT : Access.SHELL;
        Profile own = withKernel(new Profile(access, id, null, build, null, "", false, OutputBuffer.probe(runner)));
        if (own.rooted() || !config.allows(Allowance.SU)) {
            return own;
        }
        for (String su : List.of(AOSP_SU, MANAGED_SU)) {
            String suId = idThrough(su);
            if (isRoot(suId)) {
                return withKernel(own.through(new Profile.Su(su, su.equals(MANAGED_SU) || suId.contains("magisk"))));
            }
        }
        return own;
    }

    private String idThrough(String su) throws CollectionFailure {
        try {
            return runner.run("id", su + " 'id'", Collections.min(List.of(SU_PATIENCE, runner.timeout())))
                    .text();
        } catch (CollectionFailure e) {
            if (e.kind() == Cause.DISCONNECTED) {
                throw e;
            }
            return "";
        }
    }

    private Profile withKernel(Profile profile) throws CollectionFailure {
        String problem = "the kernel's binder files are not mounted, or are hidden from this user";
        for (String dir : BINDER_DIRS) {
            try {
                Dump stats = runner.run("stats", profile.asRoot("cat " + dir + "/stats"));
                if (stats.parse().sources().contains(Source.BINDER_STATS)) {
                    Parsed filtered = runner.run("stats", profile.asRoot(KernelStatsCollector.filtered(dir)))
                            .parse();
                    return profile.withKernelFiles(dir, filtered.rejection(Source.BINDER_STATS) == null);
                }
                if (stats.text().contains("denied")) {
                    problem = dir + " is not readable by this user";
                }
            } catch (CollectionFailure e) {
                if (e.kind() != Cause.OVERRAN) {
                    throw e;
                }
                // A file that hangs is there. Its own reads will fail, and the other sources need not.
                return profile.withKernelFiles(dir, false);
            }
        }
        return profile.withoutKernelFiles(problem);
    }
}
