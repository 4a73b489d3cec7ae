package dev.binderwatch.detect.detectors;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code crash}, and the findings that the device's own warnings amount to. */
public final class CrashDetector implements Detector {

    /** How the note of an incident from before the run starts. */
    public static final String BEFORE_RUN = "Before this run: ";

    private final Rules rules;

    public CrashDetector(Rules rules) {
        this.rules = rules;
    }

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        for (Incident incident : poll.snapshot().incidents()) {
            Claim claim = incident.beforeRun() ? null : claim(poll, incident);
            if (claim != null) {
                claim.writerPid = incident.pid();
                claims.accept(claim);
            }
        }
    }

    /** One sentence for an incident that is no finding, but belongs on the timeline. */
    public @Nullable String note(Observation poll, Incident incident) {
        Message message = Catalogue.of(incident);
        if (incident.beforeRun()) {
            Claim claim = claim(poll, incident);
            return claim == null
                    ? null
                    : BEFORE_RUN + claim.what + (incident.time() == null ? "" : ", at " + incident.time()) + ".";
        }
        if (incident.type() == Incident.Type.UNREADABLE) {
            String words = "It has the words \"" + incident.text().strip().replace('\n', ' ') + "\"";
            return words
                    + (message.marksMean() == null
                            ? ", but too little of that message to diagnose it."
                            : ". " + message.marksMean())
                    + " Missing: " + message.missing() + ".";
        }
        LoggedMessage logged = new LoggedMessage(poll, incident);
        if (message.caveat() != null) {
            return logged.fill(message.caveat());
        }
        if (message.note() == null || message.type() != incident.type() || logged.claim(rules) != null) {
            return null;
        }
        if (incident.type() == Incident.Type.PROXY_HISTOGRAM) {
            return loneHistogram(poll, incident, message.note());
        }
        return logged.fill(message.note());
    }

    /** Rows by uid are judged as counts, and a kill beside a histogram explains it. */
    private static @Nullable String loneHistogram(Observation poll, Incident histogram, String note) {
        boolean explained = !histogram.uids().isEmpty()
                || poll.snapshot().incidents().stream()
                        .anyMatch(other -> other.type() == Incident.Type.TOO_MANY_BINDERS);
        return explained ? null : new LoggedMessage(poll, histogram).fill(note);
    }

    /** The process that wrote the incident's message. */
    static String writer(Observation poll, Incident incident) {
        // The pid of an earlier crash may be another process's by now.
        String known = incident.pid() == null || incident.beforeRun()
                ? null
                : poll.identities().nameOfWriter(incident.pid());
        String told = incident.process();
        if (told != null && (known == null || !known.contains(told))) {
            return told;
        }
        return known != null
                ? known
                : incident.pid() != null ? ProcessInfo.unnamed(incident.pid()) : ProcessInfo.UNKNOWN;
    }

    private @Nullable Claim claim(Observation poll, Incident incident) {
        String holder = writer(poll, incident);
        return switch (incident.type()) {
            case GLOBAL_OVERFLOW -> CrashOfTable.of(incident, holder, Resource.GLOBAL_REFS);
            case WEAK_GLOBAL_OVERFLOW -> CrashOfTable.of(incident, holder, Resource.WEAK_GLOBAL_REFS);
            case TABLE_SUMMARY ->
                incident.count() == null
                        ? null
                        : HeapDetector.nearGlobalLimit(poll, holder, incident.count(), incident.classes());
            case PROXY_MAP_FAILURE -> CrashOfProxies.proxyMap(poll, incident, holder);
            case TOO_MANY_BINDERS -> CrashOfProxies.tooMany(poll, incident, holder);
            case EXCESSIVE_CALLBACKS -> excessiveCallbacks(incident, holder);
            case EARLY_WARNING, CAP_REACHED, BIND_REFUSED, RAN_OUT, KILLED ->
                new LoggedMessage(poll, incident).claim(rules);
            default -> null;
        };
    }

    private static Claim excessiveCallbacks(Incident incident, String holder) {
        Claim claim = new Claim(
                Kind.PROXY_GROWTH,
                Severity.WARNING,
                holder,
                actor(holder) + " reports a RemoteCallbackList with too many callbacks");
        claim.value = incident.count();
        claim.advice = Catalogue.of(incident).explanation();
        return claim;
    }

    /** A holder, at the start of a sentence. */
    static String actor(String holder) {
        return holder.equals(ProcessInfo.UNKNOWN) ? "A process" : holder;
    }

    static Claim crash(String holder, Resource resource, String what) {
        Claim claim = new Claim(Kind.CRASH, Severity.CRITICAL, holder, what);
        claim.resource = resource;
        return claim;
    }
}
