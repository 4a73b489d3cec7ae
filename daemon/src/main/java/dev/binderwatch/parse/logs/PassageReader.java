package dev.binderwatch.parse.logs;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.catalogue.Message;
import dev.binderwatch.catalogue.Template;
import dev.binderwatch.catalogue.Template.Field;
import dev.binderwatch.parse.logs.Writers.Writer;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the catalogue's messages in a passage, and the tables and histograms that come with them. */
final class PassageReader {
    /** From Android 15 libbinder keeps two flags in the top bits of a count. */
    private static final long COUNT_BITS = 0x3fff_ffff;

    /** An abort message stands this close above its backtrace, with the registers between. */
    private static final int REPORT_HEAD = 4_000;

    /** So many marks of a message, and so many stacks, are looked into in one passage. Each takes a search. */
    private static final int MAX_LOOKS = 100;

    /** The frames of an exception that are searched for the call in which a proxy arrived. */
    private static final int STACK = 4_000;

    private static final Pattern CALL = Pattern.compile(
            "(?:ProxyMap\\.set|BinderProxy\\.getInstance|readStrongBinder)(?:(?!Exception)[\\s\\S]){0,1500}?"
                    + "(?<![\\w.$])([\\w.]{1,200}+)\\$Stub(?:\\$Proxy)?\\.(\\w{1,100})");

    static final String BLOCKED_IN = "Blocked in ";

    /** A line of the Watchdog's event. Daemons that feed a hardware watchdog log under the same tag. */
    private static final Pattern BLOCKED = Pattern.compile("(?m)^" + BLOCKED_IN + ".{1,2000}");

    private record Found(Message message, Template.Match match) {}

    private final Passage passage;
    private final String text;
    private final String squeezed;
    private final Writers writers;
    private final IncidentList incidents;
    private int stacksRead;

    private PassageReader(Passage passage, IncidentList incidents) {
        this.passage = passage;
        this.incidents = incidents;
        text = passage.text();
        squeezed = Template.squeeze(text);
        writers = new Writers(passage.prefix, text, passage.originOf(0).line() == 1);
    }

    static void read(Passage passage, IncidentList incidents) {
        new PassageReader(passage, incidents).read();
    }

    private void read() {
        PidNames names = incidents.names();
        names.learn(writers.ofPrefix(), passage.originOf(0).line());
        writers.named()
                .forEach((offset, writer) ->
                        names.learn(writer, passage.originOf(offset).line()));
        names.read(passage, text);
        BitSet read = new BitSet();
        List<Integer> histogramHeadings = new ArrayList<>();
        for (Found found : messages()) {
            Template.Match match = found.match();
            if (read.get(match.start()) || hasOtherCause(found.message(), match)) {
                continue;
            }
            if (found.message().type() == Incident.Type.PROXY_HISTOGRAM) {
                histogramHeadings.add(match.start());
            } else {
                read.set(match.start(), match.end());
                incidents.add(draft(found.message(), match));
            }
        }
        TableRows.read(text, this::draft).forEach(incidents::add);
        HistogramRows.read(text, histogramHeadings, this::draft).forEach(incidents::add);
        for (Message message : Catalogue.messages()) {
            message.marks().stream()
                    .flatMap(mark -> mark.findAll(text, squeezed).stream())
                    .filter(mark -> read.get(mark.start(), mark.end()).isEmpty())
                    .limit(MAX_LOOKS)
                    .filter(mark -> !hasOtherCause(message, mark) && !follows(mark, message.marksUnless()))
                    .findFirst()
                    .ifPresent(mark -> {
                        IncidentDraft unread = draft(Incident.Type.UNREADABLE, mark.start());
                        unread.message = message;
                        unread.quote(text.substring(mark.start(), mark.end()));
                        incidents.add(unread);
                    });
        }
    }

    /** In the order of the text; of two that start together, the longer first. */
    private List<Found> messages() {
        List<Found> all = new ArrayList<>();
        for (Message message : Catalogue.messages()) {
            if (message.event() != null && message.event().equals(passage.prefix.tag())) {
                BLOCKED.matcher(text)
                        .results()
                        .forEach(line -> all.add(new Found(
                                message,
                                new Template.Match(line.start(), line.end(), Map.of(Field.REASON, line.group())))));
            }
            for (Template wording : message.texts()) {
                wording.findAll(text, squeezed).forEach(match -> all.add(new Found(message, match)));
            }
        }
        all.sort(Comparator.comparingInt((Found found) -> found.match().start())
                .thenComparingInt(found -> -found.match().end()));
        return all;
    }

    private boolean hasOtherCause(Message message, Template.Match match) {
        return follows(match, message.unless()) && !follows(match, message.despite());
    }

    /** Whether any of the words stand in the same report, up to the end of the match. */
    private boolean follows(Template.Match match, List<Template> words) {
        return !words.isEmpty()
                && hasAny(
                        words, Math.max(writers.reportStart(match.start()), match.start() - REPORT_HEAD), match.end());
    }

    private boolean hasAny(List<Template> words, int from, int to) {
        String part = text.substring(from, to);
        String squeezedPart = Template.squeeze(part);
        return words.stream().anyMatch(word -> !word.findAll(part, squeezedPart).isEmpty());
    }

    private IncidentDraft draft(Incident.Type type, int offset) {
        Writer writer = writers.at(offset);
        IncidentDraft draft = new IncidentDraft(type, passage.originOf(offset));
        draft.pid = writer.pid();
        draft.process = writer.name();
        return draft;
    }

    private IncidentDraft draft(Message message, Template.Match match) {
        Map<Field, String> fields = match.fields();
        IncidentDraft draft = draft(message.type(), match.start());
        draft.message = message;
        draft.quote(text.substring(match.start(), match.end()));
        draft.uid = Uids.parse(fields.get(Field.UID));
        draft.count = number(fields.get(Field.COUNT));
        draft.limit = number(fields.get(Field.LIMIT));
        draft.afterGc = number(fields.get(Field.AFTER_GC));
        draft.service = fields.get(Field.SERVICE);
        draft.subject = "null".equals(fields.get(Field.NAME)) ? null : fields.get(Field.NAME);
        draft.reason = fields.get(Field.REASON);
        draft.senderPid = number(fields.get(Field.SENDER));
        if (fields.containsKey(Field.PID)) {
            draft.pid = number(fields.get(Field.PID));
            draft.process = null;
        }
        String app = fields.get(Field.APP);
        if (app != null && !app.equals("null")) {
            draft.subject = ProcessInfo.canonical(app.replaceFirst("\\.$", ""));
            draft.apps.add(draft.subject);
        }
        if (message.bySystemServer() || atSystemServersMark(message, fields, draft.count)) {
            draft.pid = writers.ofPrefix().pid();
            draft.process = ProcessInfo.SYSTEM_SERVER;
        }
        if (message.type() == Incident.Type.PROXY_MAP_FAILURE && stacksRead++ < MAX_LOOKS) {
            draft.call = call(match.start());
        }
        if (message.id().equals(BundleRows.ENTRY) && stacksRead++ < MAX_LOOKS) {
            BundleRows.read(text, match.end(), draft);
        }
        if (message.hint() != null && stacksRead++ < MAX_LOOKS) {
            int start = match.start();
            draft.hinted =
                    hasAny(message.hint().words(), writers.reportStart(start), writers.reportEnd(start, text.length()));
        }
        return draft;
    }

    private static boolean atSystemServersMark(Message message, Map<Field, String> fields, @Nullable Integer count) {
        return Objects.equals(Uids.parse(fields.get(Field.RECEIVER)), Uids.SYSTEM)
                && message.limit() != null
                && (count == null || count >= message.limit());
    }

    private @Nullable String call(int from) {
        Matcher frame = CALL.matcher(text).region(from, Math.min(text.length(), from + STACK));
        return frame.find() ? frame.group(1) + "." + frame.group(2) : null;
    }

    private static @Nullable Integer number(@Nullable String digits) {
        return digits == null ? null : Integer.valueOf((int) (Long.parseLong(digits) & COUNT_BITS));
    }
}
