package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.DeviceStatus.Access;
import dev.binderwatch.text.Names;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens each poll: reads the device's clock, and probes the device again whenever its profile may be out of date. */
public final class ProfileKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(ProfileKeeper.class);
    private static final int CHECK_ID_POLLS = 20;

    /** How often what is missing is looked for: debugfs can be mounted, or su granted, in the middle of a run. */
    private static final int PROBE_POLLS = 120;

    private final String serial;
    private final Config config;
    private final CommandRunner runner;
    private final Probe probe;
    private final Runnable onChange;
    private volatile @Nullable Profile profile;
    private boolean stale = true;
    private boolean askedForRoot;
    private @Nullable String rootRefusal;
    private int polls;

    /** {@code onChange} runs when the device turns out to allow more or less than before. */
    public ProfileKeeper(String serial, CommandRunner runner, Config config, Runnable onChange) {
        this.serial = serial;
        this.config = config;
        this.runner = runner;
        this.onChange = onChange;
        probe = new Probe(runner, config);
    }

    /** From any thread. Null until the device has been probed. */
    @Nullable
    public Profile profile() {
        return profile;
    }

    public void probeAgain() {
        stale = true;
    }

    public Visit begin(List<String> watched) throws CollectionFailure {
        Dump uptime = runner.run("uptime", "cat /proc/uptime /proc/sys/kernel/random/boot_id");
        Snapshot now = Visit.check(uptime, Source.CLOCK);
        if (now.uptimeSeconds() == null) {
            throw Visit.bad(uptime, "/proc/uptime is not readable");
        }
        polls++;
        Profile known = profile;
        Visit visit = known == null || outOfDate(known) ? probe(watched) : new Visit(runner, known, watched);
        visit.keep(uptime, now);
        return visit;
    }

    private boolean outOfDate(Profile known) throws CollectionFailure {
        return stale
                || ((known.binderDir() == null || known.build() == null) && polls % PROBE_POLLS == 0)
                || (polls % CHECK_ID_POLLS == 0 && !probe.id().equals(known.id()));
    }

    private Visit probe(List<String> watched) throws CollectionFailure {
        Dump properties = runner.run("getprop", "getprop");
        Build build = properties.parse().whole().build();
        Profile found = probe.profile(build);
        if (!found.rooted()
                && config.allows(Allowance.ADB_ROOT)
                && !askedForRoot
                && build != null
                && Objects.equals(build.debuggable(), true)) {
            askedForRoot = true;
            restartAsRoot();
        }
        askedForRoot &= found.access() != Access.ROOT;
        if (rootRefusal != null && !found.rooted() && found.binderDir() == null) {
            found = found.withoutKernelFiles(found.binderProblem() + ", and `adb root` failed: " + rootRefusal);
        }
        Profile before = profile;
        if (before == null
                || before.access() != found.access()
                || !Objects.equals(before.binderDir(), found.binderDir())) {
            LOG.info("{}: {}", serial, describe(found));
            onChange.run();
        }
        profile = found;
        stale = false;
        // Nothing that can fail may follow, or the build would be lost until the next probe.
        Visit visit = new Visit(runner, found, watched);
        if (build != null) {
            visit.keep(properties, Snapshot.builder().buildInfo(build).build());
        }
        return visit;
    }

    private void restartAsRoot() {
        LOG.info("{}: restarting adbd as root, as allowed.", serial);
        try {
            runner.transport().restartAsRoot();
            rootRefusal = null;
        } catch (IOException e) {
            rootRefusal = e.getMessage();
            LOG.warn("{}: adb root failed: {}. Watching goes on without root.", serial, e.getMessage());
        }
    }

    private static String describe(Profile profile) {
        Build build = profile.build();
        String what = build == null ? "unknown build" : build.title();
        String kernel = profile.binderDir() != null
                ? "kernel binder files in " + profile.binderDir()
                : "no kernel binder files (`binderwatch doctor` says how to get them)";
        String shell = profile.buffer() != null
                ? ""
                : " Its shell cannot hold a dump until it has ended, so a link that stalls can keep a lock held.";
        return what + ", " + Names.of(profile.access()) + " access, " + kernel + "." + shell;
    }
}
