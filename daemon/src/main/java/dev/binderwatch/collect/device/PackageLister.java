package dev.binderwatch.collect.device;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.snapshot.Packages;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;

/** Reads the packages' uids once for each start of Android. They only add names, so no other read waits for them. */
public final class PackageLister {
    private static final int ANDROID_8 = 26;
    private static final int MAX_WAIT_ROUNDS = 120;

    /** From Android 13 the first form can throw on a device with a managed profile. */
    private static final List<String> FORMS = List.of("pm list packages -U", "pm list packages -U --user 0");

    private boolean listed;
    private int wait;
    private int nextWait = 1;

    public void reset() {
        listed = false;
        wait = 0;
        nextWait = 1;
    }

    /** Counts a poll, and says whether to list in it. */
    public boolean due(Profile profile) {
        return !listed && profile.sdk() >= ANDROID_8 && --wait < 0;
    }

    public void collect(Visit visit) throws CollectionFailure {
        wait = nextWait;
        nextWait = Math.min(MAX_WAIT_ROUNDS, nextWait * 2);
        for (String form : FORMS) {
            Dump dump = visit.run("packages", form);
            Packages packages = dump.parse().whole().packages();
            if (packages != null) {
                visit.keep(dump, Snapshot.builder().packages(packages).build());
                listed = true;
                return;
            }
        }
        throw new CollectionFailure(CollectionFailure.Cause.UNAVAILABLE, "pm lists no packages");
    }
}
