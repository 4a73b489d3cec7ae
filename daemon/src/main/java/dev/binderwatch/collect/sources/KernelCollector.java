package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import org.jspecify.annotations.Nullable;

/** What the readers of the kernel's binder files share. */
public abstract class KernelCollector implements Collector {
    /** The 2.6 driver in /proc/binder silently cuts every file at one page. */
    private static final int NEARLY_A_PAGE = 3_900;

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        if (profile.binderDir() != null) {
            return null;
        }
        String fix = profile.rooted()
                ? "Mount debugfs: adb shell mount -t debugfs none /sys/kernel/debug"
                : config.allows(Allowance.SU)
                        ? "su gave no root; use a userdebug build, or grant su on the device"
                        : "It needs root: run `adb root` on a userdebug build, or give --allow su";
        return new Obstacle(profile.binderProblem(), fix);
    }

    @Override
    public boolean needsProcesses() {
        return true;
    }

    static void read(Visit visit, String name, String command, Source expected) throws CollectionFailure {
        Dump dump = visit.run(name, visit.profile.asRoot(command));
        if ("/proc/binder".equals(visit.profile.binderDir())
                && dump.length() >= NEARLY_A_PAGE
                && dump.length() <= 4_096 + dump.text().lines().count()) {
            throw Visit.bad(dump, "this old driver cuts its files at 4,096 bytes");
        }
        visit.keep(dump, Visit.check(dump, expected));
    }
}
