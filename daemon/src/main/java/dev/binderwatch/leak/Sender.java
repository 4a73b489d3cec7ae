package dev.binderwatch.leak;

import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Who feeds a leak, as far as a source tells. The kernel names a process, system_server's counts a uid and its package,
 * and a log line often only a name.
 *
 * @param name a process, or the package of {@code uid}
 * @param user the Android user; null where the source does not show it
 */
public record Sender(
        @Nullable String name,
        @Nullable Integer uid,
        @Nullable Integer user) {
    /** A series' names carry their user, so that a bare one is in user 0. A log line's do not. */
    public static Sender of(@Nullable String name, @Nullable Integer uid, boolean fromSeries) {
        if (uid != null) {
            return new Sender(name, uid, uid / Uids.PER_USER);
        }
        boolean userShown = name != null && (fromSeries || ProcessInfo.userOf(name) > 0);
        return new Sender(name, null, name != null && userShown ? Integer.valueOf(ProcessInfo.userOf(name)) : null);
    }

    public boolean isKnown() {
        return name != null || uid != null;
    }

    public boolean isOnlyAPid() {
        return name != null && ProcessInfo.isUnnamed(name);
    }

    /** Two processes of one app are two senders, but either is the same sender as the app's uid. */
    public boolean isSame(Sender other, Apps apps) {
        if (name != null && other.name != null && uid == null && other.uid == null) {
            return inSameUser(other) && ProcessInfo.withoutUser(name).equals(ProcessInfo.withoutUser(other.name));
        }
        return isKnown() ? isSameApp(other, apps) : !other.isKnown();
    }

    public boolean isSameApp(Sender other, Apps apps) {
        if (uid != null && other.uid != null) {
            return uid.equals(other.uid);
        }
        if (name != null && other.name != null) {
            return inSameUser(other) && (apps.sameApp(name, other.name) || apps.sameApp(other.name, name));
        }
        Integer own = knownUid(apps);
        return own != null && own.equals(other.knownUid(apps));
    }

    /** Whether the process belongs to this sender's app. */
    public boolean runs(String process, Apps apps) {
        return isSameApp(of(process, null, true), apps);
    }

    /** With what a later claim adds. A process stays a process, so that its siblings remain other senders. */
    public Sender with(Sender later) {
        return new Sender(
                later.name != null ? later.name : name,
                name == null && later.uid != null ? later.uid : uid,
                later.user != null ? later.user : user);
    }

    private boolean inSameUser(Sender other) {
        return user == null || other.user == null || Objects.equals(user, other.user);
    }

    private @Nullable Integer knownUid(Apps apps) {
        return uid != null || name == null ? uid : apps.uidOf(name);
    }
}
