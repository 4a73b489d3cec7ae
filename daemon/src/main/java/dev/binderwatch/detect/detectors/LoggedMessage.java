package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;
import static dev.binderwatch.snapshot.ProcessInfo.UNKNOWN;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.BinderStats;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.text.StringSubstitutor;
import org.jspecify.annotations.Nullable;

/** Turns a logged message into the finding or the note that its entry in the catalogue describes. */
final class LoggedMessage {
    private final Observation poll;
    private final Incident incident;
    private final Message message;
    private final String writer;

    LoggedMessage(Observation poll, Incident incident) {
        this.poll = poll;
        this.incident = incident;
        message = Catalogue.of(incident);
        writer = CrashDetector.writer(poll, incident);
    }

    /** Null if the entry has no finding, or this message falls short of it. */
    @Nullable
    Claim claim(Rules rules) {
        Message.Raises raises = message.finding();
        if (raises == null
                || requireNonNullElse(incident.count(), 0) < raises.from()
                || (raises.watchedOnly() && !isWatched(rules))
                || isBurstThatDrained()) {
            return null;
        }
        Resource resource = raises.resource();
        if (resource == Resource.UID_PROXIES && CrashOfProxies.isExempt(poll, incident)) {
            return CrashOfProxies.exempt(poll, incident);
        }
        Claim claim = new Claim(raises.kind(), raises.severity(), holder(), fill(raises.says()));
        claim.culprit = culprit();
        claim.uid = incident.uid();
        claim.subject = raises.subject() != null ? fill(raises.subject()) : namedSubject();
        claim.value = incident.count();
        claim.resource = resource;
        claim.refused = incident.type() != Incident.Type.EARLY_WARNING && raises.kind() == Kind.NEAR_LIMIT;
        claim.limit = incident.limit() != null || resource == null
                ? incident.limit()
                : poll.limits().of(resource);
        claim.limit = claim.limit != null ? claim.limit : message.limit();
        claim.advice = message.explanation();
        String kind = resource == Resource.DESCRIPTORS ? DescriptorAdvice.mainKind(incident.classes()) : null;
        if (kind != null) {
            claim.subject = kind;
            claim.what += "; " + DescriptorAdvice.share(kind, incident.classes());
            claim.advice = message.means() + " " + DescriptorAdvice.of(kind);
        }
        return claim;
    }

    /** What the list that came with the message shows, as a sentence with a blank before it; empty without a list. */
    private String listed() {
        Map<String, Integer> rows = incident.classes();
        if (message.resource() == Resource.DESCRIPTORS) {
            String kind = DescriptorAdvice.mainKind(rows);
            return kind == null ? "" : " " + DescriptorAdvice.share(kind, rows) + ". " + DescriptorAdvice.of(kind);
        }
        if (rows.isEmpty()) {
            return "";
        }
        // Two keys can each have more than half of a Bundle only if one lies inside the other.
        int largest = Collections.max(rows.values());
        int whole = Math.max(largest, requireNonNullElse(incident.count(), 0));
        List<String> path = rows.keySet().stream()
                .filter(key -> requireNonNull(rows.get(key)) * 2L > whole)
                .toList();
        String last = path.isEmpty() ? rows.keySet().iterator().next() : path.get(path.size() - 1);
        return " The largest key of the saved state is " + (path.isEmpty() ? last : String.join(" > ", path))
                + ", with " + Units.count(requireNonNull(rows.get(last)), "byte") + ".";
    }

    private boolean isWatched(Rules rules) {
        return rules.watched().stream().anyMatch(name -> poll.identities().sameApp(holder(), name));
    }

    /** Whether the kernel's stats, read after a warning of oneway calls, show that none of them still waits. */
    private boolean isBurstThatDrained() {
        BinderStats stats = poll.snapshot().stats();
        Integer space = poll.limits().of(Resource.ONEWAY_BUFFER);
        if (message.resource() != Resource.ONEWAY_BUFFER || stats == null || stats.buffers() == null || space == null) {
            return false;
        }
        // Small processes have less space to begin with, so free space alone shows no queue.
        return stats.buffers().stream()
                .noneMatch(buffer -> buffer.inUse() > 1
                        && buffer.freeOnewayBytes() < space / 2
                        && (!namesReceiver() || Objects.equals(incident.pid(), buffer.pid())));
    }

    private boolean namesReceiver() {
        return !holder().equals(UNKNOWN);
    }

    private @Nullable String namedSubject() {
        Incident.Details details = incident.details();
        return details.reason() != null
                ? details.reason()
                : incident.uid() != null ? "uid " + incident.uid() : details.service();
    }

    private String holder() {
        Message.Raises raises = message.finding();
        return switch (raises == null ? Message.Holder.WRITER : raises.holder()) {
            case SYSTEM_SERVER -> SYSTEM_SERVER;
            case WRITER -> writer;
            case APP -> requireNonNullElse(incident.subject(), writer);
            case UNKNOWN -> UNKNOWN;
        };
    }

    private @Nullable String culprit() {
        Message.Raises raises = message.finding();
        boolean blamesWriter = raises != null && raises.blamesWriter();
        if (incident.subject() != null) {
            // An app that was killed may only be the victim.
            return raises != null && raises.holder() == Message.Holder.APP
                    ? null
                    : ProcessInfo.canonical(incident.subject());
        }
        Integer sender = incident.details().senderPid();
        if (sender != null) {
            String known = incident.beforeRun() ? null : poll.identities().nameOfWriter(sender);
            return sender.equals(incident.pid()) ? writer : requireNonNullElse(known, ProcessInfo.unnamed(sender));
        }
        if (incident.uid() != null) {
            // system_server logs the refusal too, before the app dies of it.
            String app = blamesWriter && !writer.equals(SYSTEM_SERVER) ? incident.process() : null;
            String owner = poll.identities().nameOfUid(incident.uid());
            return owner != null ? owner : app;
        }
        return blamesWriter && !writer.equals(UNKNOWN) ? writer : null;
    }

    /** A sentence of the entry, with what this message says in its placeholders. */
    String fill(String sentence) {
        String nameless = sentence.startsWith("{holder}") ? "A process" : "a process";
        String client = sentence.startsWith("{culprit}") ? "An app" : "an app";
        Map<String, String> values = Map.of(
                "holder",
                holder().equals(UNKNOWN) ? nameless : holder(),
                "culprit",
                requireNonNullElse(culprit(), incident.uid() == null ? client : "uid " + incident.uid()),
                "count",
                incident.count() == null ? "many" : Units.number(incident.count()),
                "name",
                requireNonNullElse(incident.subject(), "unknown"),
                "listed",
                listed(),
                "reason",
                requireNonNullElse(incident.details().reason(), "the text does not say what was blocked"),
                "service",
                requireNonNullElse(incident.details().service(), "a service"));
        return new StringSubstitutor(values, "{", "}")
                .setDisableSubstitutionInValues(true)
                .replace(sentence);
    }
}
