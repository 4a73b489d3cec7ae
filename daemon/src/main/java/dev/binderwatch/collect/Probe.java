package dev.binderwatch.collect;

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
final class Probe {
    private static final List<String> BINDER_DIRS =
            List.of("/dev/binderfs/binder_logs", "/sys/kernel/debug/binder", "/proc/binder");

    /** AOSP's form, then that of Magisk and SuperSU. */
    private static final List<String> SU_FORMS = List.of("su 0 sh -c", "su -c");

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
        Profile own =
                withKernel(new Profile(isRoot(id) ? Access.ROOT : Access.SHELL, id, null, build, null, "", false));
        if (own.rooted() || !config.allows(Allowance.SU)) {
            return own;
        }
        for (String su : SU_FORMS) {
            if (works(su)) {
                return withKernel(new Profile(Access.SU, id, su, build, null, "", false));
            }
        }
        return own;
    }

    private boolean works(String su) throws CollectionFailure {
        try {
            return isRoot(runner.run("id", su + " 'id'", Collections.min(List.of(SU_PATIENCE, runner.timeout())))
                    .text());
        } catch (CollectionFailure e) {
            if (e.kind() == CollectionFailure.Cause.DISCONNECTED) {
                throw e;
            }
            return false;
        }
    }

    private Profile withKernel(Profile profile) throws CollectionFailure {
        String problem = "the kernel's binder files are not mounted, or are hidden from this user";
        for (String dir : BINDER_DIRS) {
            Dump stats = runner.run("stats", profile.asRoot("cat " + dir + "/stats"));
            if (stats.parse().sources().contains(Source.BINDER_STATS)) {
                Parsed filtered = runner.run("stats", profile.asRoot(KernelStatsCollector.filtered(dir)))
                        .parse();
                return new Profile(
                        profile.access(),
                        profile.id(),
                        profile.su(),
                        profile.build(),
                        dir,
                        "",
                        filtered.whyNot(Source.BINDER_STATS) == null);
            }
            if (stats.text().contains("denied")) {
                problem = dir + " is not readable by this user";
            }
        }
        return new Profile(profile.access(), profile.id(), profile.su(), profile.build(), null, problem, false);
    }
}
