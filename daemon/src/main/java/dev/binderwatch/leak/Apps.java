package dev.binderwatch.leak;

import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which processes, packages and uids of a device are one app. */
public interface Apps {
    /** For saved runs, which keep no uids. */
    Apps BY_NAME = process -> null;

    @Nullable
    Integer uidOf(String process);

    /** The package or process that a uid stands for; null where that is not known, or several share it. */
    default @Nullable String nameOfUid(int uid) {
        return null;
    }

    /** Whether the process runs no Java, and so has neither a ProxyMap nor JNI tables. */
    default boolean isNative(String process) {
        return false;
    }

    /** Whether several processes run under the name. */
    default boolean isShared(String process) {
        return false;
    }

    /** The running processes of a name's app. */
    default List<Integer> pidsOfApp(String name) {
        return List.of();
    }

    /** The uid whose proxies a series counts, by uid or by the process that owns them. */
    default @Nullable Integer uidBehind(SeriesKey proxies) {
        return proxies.metric() == Metric.UID_PROXIES ? Uids.parse(proxies.subject()) : uidOf(proxies.subject());
    }

    /** Whether two names, each of a process or a package, are one app. A name without a user may be in any. */
    default boolean sameApp(String one, String other) {
        Integer uid = uidOf(one);
        boolean samePackage = ProcessInfo.packageOf(one).equals(ProcessInfo.packageOf(other))
                || (uid != null && ProcessInfo.withoutUser(other).equals(nameOfUid(uid)));
        int user = ProcessInfo.userOf(one);
        int otherUser = ProcessInfo.userOf(other);
        return samePackage && (user == otherUser || user == 0 || otherUser == 0);
    }
}
