package dev.binderwatch.config;

import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An entry of {@code ignore:} or {@code known:} in the config file. Both pick findings by the same keys. */
final class FindingEntry {
    private final Setting entry;
    private final Map<String, Setting> values = new HashMap<>();

    private FindingEntry(Setting entry, String... furtherKeys) {
        this.entry = entry;
        entry.read(Stream.concat(Stream.of("kind", "process", "subject", "signature"), Stream.of(furtherKeys))
                .collect(Collectors.toMap(key -> key, key -> value -> values.put(key, value))));
    }

    static Rules.Ignore ignore(Setting item) {
        return new FindingEntry(item).match();
    }

    static KnownIssue known(Setting item) {
        FindingEntry entry = new FindingEntry(item, "bug", "max_per_hour", "max_per_iteration", "until");
        Rules.Ignore match = entry.match();
        String bug = entry.value("bug", text -> text);
        if (bug == null || bug.isEmpty()) {
            throw item.error(
                    "this entry has no bug. Add one, such as 'bug: ABC-123' or a link, and put it in quotes if it starts with '#'.");
        }
        return new KnownIssue(
                match,
                bug,
                entry.value("max_per_hour", FindingEntry::budget),
                entry.value("max_per_iteration", FindingEntry::budget),
                entry.value("until", FindingEntry::date));
    }

    private Rules.Ignore match() {
        Rules.Ignore match = new Rules.Ignore(
                value("kind", text -> Names.parse(Kind.class, text)),
                value("process", ProcessInfo::canonical),
                value("subject", text -> text),
                value("signature", FindingEntry::signature));
        if (match.equals(new Rules.Ignore(null, null, null))) {
            throw entry.error(
                    "an entry needs a kind, a process or a subject, or else a signature. Without any, it would match every finding.");
        }
        return match;
    }

    private <T> @Nullable T value(String key, Function<String, T> parser) {
        Setting setting = values.get(key);
        return setting == null ? null : setting.as(parser);
    }

    /** A finding's id is easily pasted in its place, and would match nothing. */
    private static String signature(String text) {
        if (!text.matches("[a-z_]+-[0-9a-f]{8}")) {
            throw new UserError("'" + text + "' is not a signature. Copy one from the report or from `summary` in the"
                    + " shell; it looks like proxy_growth-3fa29c1d.");
        }
        Names.parse(Kind.class, text.substring(0, text.indexOf('-')));
        return text;
    }

    private static double budget(String text) {
        if (!text.matches("[0-9]{1,9}(\\.[0-9]{1,3})?")) {
            throw new UserError("'" + text + "' is not a number of objects. Write one such as 200 or 0.5.");
        }
        return Double.parseDouble(text);
    }

    private static LocalDate date(String text) {
        try {
            return LocalDate.parse(text);
        } catch (DateTimeParseException e) {
            throw new UserError("'" + text + "' is not a date. Write year, month and day, as in 2027-03-31.", e);
        }
    }
}
