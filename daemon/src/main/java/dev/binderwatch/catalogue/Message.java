package dev.binderwatch.catalogue;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Incident;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One entry of {@code messages.yaml}, whose head describes each field. */
public record Message(
        String id,
        Incident.Type type,
        String releases,
        List<Logged> logged,
        List<Template> texts,
        List<String> killReasons,
        @Nullable String event,
        List<Template> unless,
        List<Template> despite,
        boolean bySystemServer,
        @Nullable Integer limit,
        @Nullable Raises finding,
        @Nullable String note,
        @Nullable String caveat,
        String means,
        @Nullable String advice,
        Map<String, String> adviceWhen,
        @Nullable Hint hint,
        List<Template> marks,
        List<Template> marksUnless,
        @Nullable String missing,
        @Nullable String marksMean,
        String sample) {

    /** How a kill's reason follows the app's name: in the system log, in the event log, and in exit-info. */
    private static final List<String> KILLS =
            List.of("Killing [[{n}:]]{app}/{word}{note}: ", ",{n},{app},{n},", "process={app} reason={any}");

    public Message {
        killReasons = requireNonNullElse(killReasons, List.of());
        texts = Stream.concat(
                        requireNonNullElse(texts, List.<Template>of()).stream(),
                        killReasons.stream().flatMap(reason -> KILLS.stream().map(kill -> new Template(kill + reason))))
                .toList();
        checkArgument(!texts.isEmpty(), "%s has no texts", id);
        requireNonNull(means, id + " does not say what it means");
        requireNonNull(releases, id + " has no releases");
        requireNonNull(sample, id + " has no sample");
        logged = requireNonNullElse(logged, List.of());
        unless = requireNonNullElse(unless, List.of());
        despite = requireNonNullElse(despite, List.of());
        marksUnless = requireNonNullElse(marksUnless, List.of());
        adviceWhen = requireNonNullElse(adviceWhen, Map.of());
        marks = requireNonNullElse(marks, List.of());
    }

    /** Where logcat has a message. The tag {@code *} stands for the name of whatever process wrote it. */
    public record Logged(String buffer, char level, String tag) {}

    /** Advice that comes first if any of the words stand in the same crash report. */
    public record Hint(List<Template> words, String advice) {}

    /** Which process is the holder of a message's finding. */
    public enum Holder {
        SYSTEM_SERVER,
        /** The one that logged the message, or whose pid the message gives. */
        WRITER,
        /** The app that the message names. */
        APP,
        /** The message does not say. */
        UNKNOWN
    }

    /**
     * The finding of a message that needs no code of its own.
     *
     * @param subject in place of the reason, service or uid that the message names
     * @param blamesWriter whether the process that logged the message is the one at fault
     * @param from the count below which there is no finding
     * @param watchedOnly whether there is a finding only if the user watches the holder
     */
    public record Raises(
            Kind kind,
            Severity severity,
            Holder holder,
            @Nullable Resource resource,
            @Nullable String subject,
            boolean blamesWriter,
            int from,
            boolean watchedOnly,
            String says) {
        public Raises {
            holder = requireNonNullElse(holder, Holder.SYSTEM_SERVER);
        }
    }

    /** The resource that its finding is about, if any. */
    public @Nullable Resource resource() {
        return finding == null ? null : finding.resource();
    }

    /** What the message means, and what to do next. */
    public String explanation() {
        return advice == null ? means : means + " " + advice;
    }

    /** The explanation for a case under {@code advice_when}, or the usual one if the entry does not list that case. */
    public String explanation(String when) {
        return adviceWhen.getOrDefault(when, explanation());
    }
}
