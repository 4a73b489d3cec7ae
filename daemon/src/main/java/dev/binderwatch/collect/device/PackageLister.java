package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.snapshot.Packages;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the packages' uids and versions when Android has started, and again now and then to notice an update. An update
 * kills its app, so a watched app's restart brings the next read forward. No other read waits for these.
 */
public final class PackageLister {
    private static final int ANDROID_8 = 26;
    /** An hour, at the default interval. */
    private static final int LONGEST_WAIT_POLLS = 120;
    /** A test runner may restart its app for each test. */
    private static final int SHORTEST_WAIT_POLLS = 10;
    /** From Android 13 a form without a user can throw on a device with a managed profile. */
    private static final List<String> FORMS = List.of(
            "pm list packages -U --show-versioncode",
            "pm list packages -U --show-versioncode --user 0",
            "pm list packages -U",
            "pm list packages -U --user 0");

    private final Map<String, Integer> pids = new HashMap<>();
    private @Nullable Packages listed;
    private boolean restarted;
    private int pollsSinceRead;
    private int wait;
    private int waitAfterFailure = 1;

    public void reset() {
        listed = null;
        wait = 0;
        waitAfterFailure = 1;
    }

    /** Counts a poll, and says whether to list in it. */
    public boolean due(Visit visit) {
        ProcessTable table = visit.snapshot().processes();
        if (table != null) {
            pids.keySet().retainAll(visit.watched);
            for (String name : visit.watched) {
                for (ProcessInfo process : table.named(name).stream().limit(1).toList()) {
                    Integer before = pids.put(name, process.pid());
                    restarted |= before != null && before != process.pid();
                }
            }
        }
        return due(visit.profile);
    }

    public boolean due(Profile profile) {
        pollsSinceRead++;
        return profile.sdk() >= ANDROID_8
                && (pollsSinceRead > wait || (restarted && pollsSinceRead >= SHORTEST_WAIT_POLLS));
    }

    public void collect(Visit visit) throws CollectionFailure {
        pollsSinceRead = 0;
        restarted = false;
        wait = waitAfterFailure;
        waitAfterFailure = Math.min(LONGEST_WAIT_POLLS, waitAfterFailure * 2);
        for (String form : FORMS) {
            Dump dump = visit.run("packages", form);
            Packages packages = dump.parse().whole().packages();
            if (packages != null) {
                // The list is long, and history need not store it twice.
                if (!packages.equals(listed)) {
                    visit.keep(dump, Snapshot.builder().packages(packages).build());
                }
                listed = packages;
                wait = LONGEST_WAIT_POLLS;
                waitAfterFailure = 1;
                return;
            }
        }
        throw new CollectionFailure(CollectionFailure.Cause.UNAVAILABLE, "pm lists no packages");
    }
}
