package dev.binderwatch.detect.detectors;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ServiceList;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** {@code service_lost}: a registered service that was always there and has stayed away. */
public final class LostServiceDetector implements Detector {
    static final String HOLDER = "servicemanager";

    private static final double AWAY_SECONDS = 300;
    private static final int AWAY_LISTINGS = 3;

    /** An unknown lazy service can be up, or away, for minutes; a warning waits for hours of both. */
    private static final double SURE_SECONDS = 2 * 3_600;

    private static final int MAX_NAMES = 5_000;

    /** Services that stock Android starts on demand and stops when idle. */
    private static final List<String> LAZY = List.of(
            "apexservice",
            "artd",
            "bugreport_handler",
            "dexopt_chroot_setup",
            "dumpstate",
            "gsiservice",
            "idmap",
            "lpdump_service",
            "media.transcoding",
            "profcollectd",
            "snapshotctl",
            "tracing.proxy",
            "android.system.virtual",
            "android.system.composd",
            "android.hardware.dumpstate",
            "android.hardware.cas",
            "android.hardware.drm",
            "android.os.UpdateEngine",
            "wifinl80211",
            "android.hardware.wifi",
            "bluetooth_a2dp");

    private final Map<String, Presence> services = new TreeMap<>();
    private boolean listedBefore;

    private static final class Presence {
        boolean fromTheStart;
        boolean comesAndGoes;
        int listings;
        double first;
        double last;
        int missed;
        double missedSince;

        static Presence restore(SavedPresence saved) {
            Presence presence = new Presence();
            presence.fromTheStart = saved.fromTheStart();
            presence.comesAndGoes = saved.comesAndGoes();
            presence.listings = saved.listings();
            presence.first = saved.first();
            presence.last = saved.last();
            presence.missed = saved.missed();
            presence.missedSince = saved.missedSince();
            return presence;
        }

        SavedPresence save() {
            return new SavedPresence(fromTheStart, comesAndGoes, listings, first, last, missed, missedSince);
        }

        boolean steady() {
            return !comesAndGoes && listings >= 2 && (fromTheStart || last - first >= SURE_SECONDS);
        }
    }

    /** As a checkpoint holds it. */
    public record Saved(Map<String, SavedPresence> services, boolean listedBefore) {}

    /** One service's part of that. */
    public record SavedPresence(
            boolean fromTheStart,
            boolean comesAndGoes,
            int listings,
            double first,
            double last,
            int missed,
            double missedSince) {}

    public Saved save() {
        Map<String, SavedPresence> saved = new TreeMap<>();
        services.forEach((name, presence) -> saved.put(name, presence.save()));
        return new Saved(saved, listedBefore);
    }

    public static LostServiceDetector restore(Saved saved) {
        LostServiceDetector restored = new LostServiceDetector();
        saved.services().forEach((name, presence) -> restored.services.put(name, Presence.restore(presence)));
        restored.listedBefore = saved.listedBefore();
        return restored;
    }

    /** While the system starts, services are missing for good reason. */
    public void systemRestarted() {
        services.values().forEach(presence -> presence.missed = 0);
    }

    public void forget() {
        services.clear();
        listedBefore = false;
    }

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        ServiceList list = poll.snapshot().serviceList();
        if (list == null) {
            return;
        }
        list.descriptors().keySet().forEach(name -> listed(name, poll.now()));
        listedBefore = true;
        if (services.size() > MAX_NAMES) {
            services.entrySet()
                    .removeIf(entry ->
                            !entry.getValue().steady() && !list.descriptors().containsKey(entry.getKey()));
        }
        services.forEach((name, presence) -> {
            if (list.descriptors().containsKey(name)) {
                return;
            }
            presence.missedSince = presence.missed++ == 0 ? poll.now() : presence.missedSince;
            double away = poll.now() - presence.missedSince;
            if (presence.steady()
                    && presence.missed >= AWAY_LISTINGS
                    && away >= AWAY_SECONDS
                    && LAZY.stream().noneMatch(name::startsWith)) {
                boolean sure = away >= SURE_SECONDS && presence.last - presence.first >= SURE_SECONDS;
                Claim claim = new Claim(
                        Kind.SERVICE_LOST,
                        sure ? Severity.WARNING : Severity.INFO,
                        HOLDER,
                        "The service " + name + " was registered for " + Units.duration(presence.last - presence.first)
                                + " and has been missing for " + Units.duration(away));
                claim.subject = name;
                claims.accept(claim);
            }
        });
    }

    private void listed(String name, double now) {
        Presence presence = services.computeIfAbsent(name, unused -> new Presence());
        if (presence.listings++ == 0) {
            presence.first = now;
            presence.fromTheStart = !listedBefore;
        }
        // One that was briefly away after hours of service was restarted; one that does so sooner or longer is lazy.
        presence.comesAndGoes |= presence.missed > 0
                && (presence.missed > AWAY_LISTINGS || presence.last - presence.first < SURE_SECONDS);
        presence.missed = 0;
        presence.last = now;
    }
}
