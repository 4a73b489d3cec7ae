package dev.binderwatch.counter;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The limits that apply on one build. Where the release is unknown, those that every recent release has, and those that the dumps prove. */
public final class Limits {
    public static final int SYSTEM_UID = Uids.SYSTEM;
    public static final int UID_KILL = 6_000;

    /** The share of a limit from which it is near. */
    public static final double NEAR = 0.8;
    /** The share below which a table that was near its limit is clear of it again. */
    public static final double CLEAR = 0.6;

    public static final int LARGEST_PROXY_MAP = 25_000;

    private static final int ANDROID_7 = 24;
    /** Half of what libbinder maps for each context, which is 1 MiB less two pages. */
    public static final int USUAL_ONEWAY_BYTES = 520_192;

    private static final int ANDROID_9 = 28;
    private static final int ANDROID_10 = 29;
    private static final int ANDROID_11 = 30;
    private static final int ANDROID_12 = 31;
    private static final int ANDROID_12L = 32;
    private static final int ANDROID_14 = 34;
    private static final int ANDROID_15 = 35;

    private final Map<Resource, Integer> overrides;
    private final @Nullable Integer sdk;
    private final int leastSdk;
    private final boolean userBuild;
    private final boolean debuggable;

    public Limits(Rules rules, @Nullable Build build) {
        this(rules, build, 0);
    }

    /** {@code provenSdk} is the oldest release that it can be, and stands in where the build does not say. */
    public Limits(Rules rules, @Nullable Build build, int provenSdk) {
        overrides = rules.limits();
        sdk = build == null ? null : build.sdk();
        leastSdk = sdk != null ? sdk : provenSdk;
        userBuild = build != null && Objects.equals(build.debuggable(), false);
        debuggable = build != null && Objects.equals(build.debuggable(), true);
    }

    /** The oldest release that has all of a snapshot's sources. */
    public static int leastSdkOf(Snapshot snapshot) {
        if (snapshot.counters().values().stream().anyMatch(counters -> counters.proxies() != null)) {
            return ANDROID_15;
        }
        boolean listenersHaveUids = snapshot.registries().getOrDefault("telephony_listeners", List.of()).stream()
                .anyMatch(row -> row.uid() != null);
        return snapshot.proxies() != null || listenersHaveUids ? ANDROID_9 : 0;
    }

    @Nullable
    public Integer of(Resource resource) {
        Integer override = overrides.get(resource);
        if (override != null) {
            return override;
        }
        return switch (resource) {
            case GLOBAL_REFS, WEAK_GLOBAL_REFS -> 51_200;
            case UID_PROXIES -> leastSdk >= ANDROID_9 ? Integer.valueOf(UID_KILL) : null;
            case CONNECTIONS -> leastSdk >= ANDROID_14 ? Integer.valueOf(3_000) : null;
            case PROXY_MAP -> proxyMap();
            case RECEIVERS -> from(ANDROID_9, 1_000);
            case NETWORK_CALLBACKS -> from(ANDROID_7, 100);
            case ALARMS -> from(ANDROID_10, 500);
            // A dump in the format of Android 8 is from before the cap, when healthy apps came close to it.
            case TELEPHONY_LISTENERS -> leastSdk >= ANDROID_9 ? from(ANDROID_11, 50) : null;
            case TRANSACTION_BUFFER -> 2 * USUAL_ONEWAY_BYTES;
            case ONEWAY_BUFFER -> USUAL_ONEWAY_BYTES;
            case PENDING_INTENTS, SENSOR_LISTENERS, JOBS, DESCRIPTORS -> null;
        };
    }

    /**
     * The limit of the table that a series counts against.
     *
     * @param readings gives the last reading of a series, for the limits that are read from the device
     */
    public @Nullable Integer of(SeriesKey key, Function<SeriesKey, @Nullable Integer> readings) {
        Resource table = Counters.table(key);
        LeakType leak = Counters.leak(key);
        if (table == null) {
            return null;
        }
        Integer stated = leak == null || leak.limitFrom() == null || overrides.containsKey(table)
                ? null
                : readings.apply(new SeriesKey(leak.limitFrom(), key.process(), key.subject()));
        return stated != null ? stated : of(table);
    }

    /** A limit that came with that release, and is assumed where the release is unknown. */
    private @Nullable Integer from(int firstSdk, int limit) {
        return sdk == null || sdk >= firstSdk ? Integer.valueOf(limit) : null;
    }

    private @Nullable Integer proxyMap() {
        if (sdk == null || sdk >= ANDROID_15) {
            return LARGEST_PROXY_MAP;
        }
        if (sdk < ANDROID_9 || userBuild) {
            return null;
        }
        return sdk >= ANDROID_12L ? LARGEST_PROXY_MAP : 20_000;
    }

    /** From Android 12, a debuggable build aborts system_server long before it reaches its {@code Max open files}. */
    public int descriptors(String process, int maxOpenFiles) {
        boolean aborts = debuggable && leastSdk >= ANDROID_12 && process.equals(ProcessInfo.SYSTEM_SERVER);
        return aborts ? Math.min(maxOpenFiles, leastSdk >= ANDROID_14 ? 3_000 : 2_048) : maxOpenFiles;
    }

    public boolean releaseKnown() {
        return sdk != null;
    }

    /** Up to Android 8.1 each BinderProxy takes a global reference too. */
    public boolean proxiesHoldGlobals() {
        return sdk != null && sdk < ANDROID_9;
    }

    /** From Android 15 a death recipient takes a weak global reference in some processes, and a global one in others. */
    public boolean recipientsMayBeWeak() {
        return leastSdk >= ANDROID_15;
    }

    public int estimatedGlobals(ObjectCounts counts) {
        if (recipientsMayBeWeak()) {
            return Math.max(counts.localBinders(), counts.deathRecipients());
        }
        long sum = (long) counts.localBinders()
                + counts.deathRecipients()
                + (proxiesHoldGlobals() ? counts.proxyBinders() : 0);
        return (int) Math.min(Integer.MAX_VALUE, sum);
    }
}
