package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the messages about too many proxies show: a full ProxyMap, and a uid past its limit. */
final class CrashOfProxies {
    private static final int UIDS_PER_USER = 100_000;
    private static final int FIRST_APP_UID = 10_000;

    /** The fixed uids that apps run under: system, phone, Bluetooth, NFC, secure element, network stack, UWB, shell. */
    private static final Set<Integer> SYSTEM_APP_UIDS = Set.of(1000, 1001, 1002, 1027, 1068, 1073, 1083, 2000);

    /** libbinder's own high watermark. A process that sets a lower one does so for an early warning. */
    private static final int DEFAULT_MARK = 2_500;

    /** An interface is named if it has this share of the proxies. The rest may be dead ones, or have no interface name. */
    private static final double NAMED_SHARE = 0.1;

    private CrashOfProxies() {}

    static Claim proxyMap(Observation poll, Incident incident, String holder) {
        Claim claim = CrashDetector.crash(
                holder,
                Resource.PROXY_MAP,
                CrashDetector.actor(holder) + " crashed with too many entries in its Binder ProxyMap");
        claim.value = incident.count();
        claim.limit = poll.limits().releaseKnown() ? poll.limits().of(Resource.PROXY_MAP) : null;
        long counted =
                incident.uids().values().stream().mapToLong(Integer::longValue).sum();
        incident.uids().entrySet().stream()
                .findFirst()
                .filter(top -> top.getValue() * 2L > counted)
                .ifPresent(top -> {
                    blameUid(poll, claim, top.getKey());
                    claim.what += ", most of them from " + requireNonNullElse(claim.culprit, "uid " + claim.uid);
                });
        Integer afterGc = incident.details().afterGc();
        boolean garbage = afterGc != null && incident.count() != null && afterGc * 2L < incident.count();
        if (garbage) {
            claim.what += "; most were garbage, and a collection left " + Units.number(requireNonNullElse(afterGc, 0));
        }
        mainInterface(incident, requireNonNullElse(incident.count(), 0)).ifPresent(row -> {
            claim.subject = row.getKey();
            claim.what += share(row);
        });
        if (incident.details().call() != null) {
            claim.what += "; the last arrived in " + incident.details().call();
        }
        Message message = Catalogue.of(incident);
        String when = garbage ? "garbage" : claim.uid != null ? "sender_known" : "";
        claim.advice = message.explanation(when);
        return claim;
    }

    static Claim tooMany(Observation poll, Incident incident, String holder) {
        if (!holder.equals(SYSTEM_SERVER)) {
            return ownMark(poll, incident, holder);
        }
        return isExempt(poll, incident) ? exempt(poll, incident) : killed(poll, incident);
    }

    /** ActivityManager spares uid 1000, and can only kill apps: a native daemon is none of its processes. */
    static boolean isExempt(Observation poll, Incident incident) {
        Integer uid = incident.uid();
        if (uid == null || !incident.details().apps().isEmpty()) {
            return false;
        }
        int appId = uid % UIDS_PER_USER;
        String name = poll.identities().nameOfUid(uid);
        boolean runsApps = appId >= FIRST_APP_UID
                || SYSTEM_APP_UIDS.contains(appId)
                || (name != null
                        && name.startsWith("com.")
                        && !poll.identities().isNative(name));
        return uid == Limits.SYSTEM_UID || !runsApps;
    }

    static Claim exempt(Observation poll, Incident incident) {
        Claim claim = overMark(poll, incident, SYSTEM_SERVER, Severity.WARNING);
        claim.advice = Catalogue.of(incident).explanation("exempt");
        return claim;
    }

    /** Other processes may count their proxies too, but none of them kills. */
    private static Claim ownMark(Observation poll, Incident incident, String holder) {
        boolean low = requireNonNullElse(incident.count(), 0) < DEFAULT_MARK;
        Claim claim = overMark(poll, incident, holder, low ? Severity.INFO : Severity.WARNING);
        claim.advice = low ? Catalogue.of(incident).explanation("own_mark") : null;
        return claim;
    }

    private static Claim overMark(Observation poll, Incident incident, String holder, Severity severity) {
        Claim claim = new Claim(
                Kind.PROXY_GROWTH,
                severity,
                holder,
                CrashDetector.actor(holder) + " reports too many Binder proxies from uid " + incident.uid());
        claim.value = incident.count();
        blameUid(poll, claim, incident.uid());
        mainInterface(incident, requireNonNullElse(incident.count(), Limits.UID_KILL))
                .ifPresent(row -> claim.subject = row.getKey());
        return claim;
    }

    private static Claim killed(Observation poll, Incident incident) {
        Claim claim = CrashDetector.crash(SYSTEM_SERVER, Resource.UID_PROXIES, "");
        Integer uid = incident.uid();
        List<String> apps = incident.details().apps();
        blameUid(poll, claim, uid);
        // Every process of a shared uid is killed, whichever of them sent the Binders. A fixed uid is shared by
        // design, unless the package list shows otherwise.
        int appId = uid == null ? FIRST_APP_UID : uid % UIDS_PER_USER;
        boolean shared = appId == Limits.SYSTEM_UID
                || (appId < FIRST_APP_UID && claim.culprit == null)
                || apps.stream().map(ProcessInfo::packageOf).distinct().count() > 1;
        if (shared) {
            claim.culprit = null;
        } else if (claim.culprit == null && incident.subject() != null) {
            claim.culprit = apps.size() > 1 ? ProcessInfo.packageOf(incident.subject()) : incident.subject();
        }
        String victims = claim.culprit != null ? claim.culprit : String.join(", ", apps);
        String who = uid == null ? victims : victims.isEmpty() ? "uid " + uid : victims + " (uid " + uid + ")";
        claim.what = SYSTEM_SERVER + " killed " + who
                + (shared && !apps.isEmpty() ? " because a process of that shared uid sent" : " for sending")
                + " too many Binders";
        claim.limit = requireNonNullElse(poll.limits().of(Resource.UID_PROXIES), Limits.UID_KILL);
        claim.value = incident.count();
        Optional<Map.Entry<String, Integer>> sent = mainInterface(incident, claim.limit);
        sent.ifPresent(row -> claim.what += share(row));
        Message message = Catalogue.of(incident);
        claim.advice = sent.isPresent() ? message.explanation("interface_known") : message.explanation();
        return claim;
    }

    private static Optional<Map.Entry<String, Integer>> mainInterface(Incident incident, int proxies) {
        return incident.classes().entrySet().stream()
                .filter(row -> ProxyCounts.isInterface(row.getKey()) && row.getValue() > proxies * NAMED_SHARE)
                .findFirst();
    }

    private static String share(Map.Entry<String, Integer> row) {
        return "; " + Units.number(row.getValue()) + " of the proxies were " + row.getKey();
    }

    private static void blameUid(Observation poll, Claim claim, @Nullable Integer uid) {
        if (uid != null) {
            claim.uid = uid;
            claim.culprit = poll.identities().nameOfUid(uid);
            claim.subject = claim.kind == Kind.CRASH ? "uid " + uid : null;
        }
    }
}
