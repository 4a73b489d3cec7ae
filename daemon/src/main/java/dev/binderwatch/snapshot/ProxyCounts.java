package dev.binderwatch.snapshot;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The proxies that system_server holds.
 *
 * @param byUid counted by the uid that was calling when each proxy was made
 * @param byInterface the largest interfaces only, so a missing name is not zero; empty before Android 10
 * @param reportedSize the size of the proxy map, where the dump states it
 */
public record ProxyCounts(
        Map<Integer, Uid> byUid,
        Map<String, Integer> byInterface,
        @Nullable Integer reportedSize) {
    /** Proxies that the collector has already freed. */
    public static final String CLEARED = "<cleared weak-ref>";

    public static final String DEAD = "<proxy to dead node>";

    public ProxyCounts {
        byUid = Frozen.sorted(byUid);
        byInterface = Frozen.largestFirst(byInterface);
    }

    /** One uid's proxies and the packages that share the uid. */
    public record Uid(int count, List<String> packages) {
        public Uid {
            packages = List.copyOf(packages);
        }
    }

    /** Whether a row of the histogram names an interface, rather than tokens, dead or cleared proxies. */
    public static boolean isInterface(String row) {
        return !row.isEmpty() && !row.startsWith("<") && !row.equals("null") && !row.equals("unknown");
    }
}
