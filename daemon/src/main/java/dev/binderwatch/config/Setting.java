package dev.binderwatch.config;

import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** One value of the config file, which knows its key and its line for when it is wrong. */
record Setting(Path file, String key, Node node) {
    private static final List<String> YES = List.of("true", "yes", "on");
    private static final List<String> NO = List.of("false", "no", "off");

    /** Words that people try, by the key that has their meaning. Their spelling would suggest another. */
    private static final Map<String, List<String>> OTHER_WORDS = Map.ofEntries(
            Map.entry("process", List.of("culprit", "holder", "app", "package", "owner", "name")),
            Map.entry("subject", List.of("component", "service", "interface", "class", "registry")),
            Map.entry("kind", List.of("type", "finding")),
            Map.entry("bug", List.of("issue", "ticket", "link", "url", "reason", "id")),
            Map.entry("until", List.of("expires", "expiry", "date", "deadline")),
            Map.entry("max_per_hour", List.of("budget", "rate", "rate_per_hour", "per_hour")),
            Map.entry("max_per_iteration", List.of("max_per_round", "per_round", "per_iteration")),
            Map.entry("known", List.of("known_issues", "known_leaks")),
            Map.entry("notify", List.of("webhook", "notification", "notifications", "alert", "on_finding")),
            Map.entry("serials", List.of("device", "devices")),
            Map.entry("watch", List.of("process", "processes", "packages", "apps")));

    UserError error(String problem) {
        return new UserError(file + ", line " + (node.getStartMark().getLine() + 1) + ": "
                + (key.isEmpty() ? "" : key + ": ") + problem);
    }

    /** A key without a value keeps its default. */
    private boolean unset() {
        return node.getTag().equals(org.yaml.snakeyaml.nodes.Tag.NULL);
    }

    <T> T as(Function<String, T> parser) {
        if (!(node instanceof ScalarNode scalar)) {
            throw error("expected a single value here, not a list or a section.");
        }
        if (scalar.getValue().contains("\ufffd")) {
            throw error("this value has bytes that are not UTF-8. Save the file as UTF-8.");
        }
        try {
            return parser.apply(scalar.getValue().strip());
        } catch (UserError | InvalidPathException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    String text() {
        return as(text -> text);
    }

    int number(int least, int most) {
        return as(text -> Config.parseNumber(text, least, most));
    }

    boolean flag() {
        String word = text().toLowerCase(Locale.ROOT);
        if (!YES.contains(word) && !NO.contains(word)) {
            throw error(
                    "'" + text() + "' is neither true nor false." + Names.suggestion(word, List.of("true", "false")));
        }
        return YES.contains(word);
    }

    long size(long least, long most) {
        long bytes = as(Units::parseSize);
        if (bytes < least || bytes > most) {
            throw error("'" + text() + "' is not between " + Units.size(least) + " and " + Units.size(most) + ".");
        }
        return bytes;
    }

    /** A list, or one value standing for a list of one. */
    List<Setting> items() {
        return node instanceof SequenceNode list
                ? list.getValue().stream()
                        .map(item -> new Setting(file, key, item))
                        .toList()
                : List.of(this);
    }

    List<String> texts() {
        return items().stream().map(Setting::text).toList();
    }

    /** Hands each key of a section to its reader, and refuses any other key. */
    void read(Map<String, Consumer<Setting>> readers) {
        if (unset()) {
            return;
        }
        if (!(node instanceof MappingNode section)) {
            throw error("expected lines of the form 'key: value' here, with keys from: "
                    + String.join(", ", new TreeSet<>(readers.keySet())) + ".");
        }
        Set<String> seen = new HashSet<>();
        for (NodeTuple entry : section.getValue()) {
            Setting name = new Setting(file, key, entry.getKeyNode());
            Consumer<Setting> reader = readers.get(name.text());
            if (reader == null) {
                throw name.error("unknown key '" + name.text() + "'." + suggestion(name.text(), readers.keySet()));
            }
            if (!seen.add(name.text())) {
                throw name.error("'" + name.text() + "' is set twice. Remove one.");
            }
            Setting value = new Setting(file, (key.isEmpty() ? "" : key + ".") + name.text(), entry.getValueNode());
            if (!value.unset()) {
                reader.accept(value);
            }
        }
    }

    /** The key with that meaning, else one that is spelt much like it, else all of them. */
    private static String suggestion(String word, Set<String> keys) {
        List<String> meant = keys.stream()
                .filter(key -> OTHER_WORDS.getOrDefault(key, List.of()).contains(word.toLowerCase(Locale.ROOT)))
                .toList();
        String offer = meant.isEmpty() ? Names.closeSuggestion(word, keys) : Names.suggestion(word, meant);
        return offer.isEmpty() ? " The keys here are " + String.join(", ", new TreeSet<>(keys)) + "." : offer;
    }

    /** A section whose keys are the constants of an enum. */
    <E extends Enum<E>> void read(Class<E> keys, BiConsumer<E, Setting> reader) {
        Map<String, Consumer<Setting>> readers = new HashMap<>();
        for (E constant : keys.getEnumConstants()) {
            readers.put(Names.of(constant), value -> reader.accept(constant, value));
        }
        read(readers);
    }
}
