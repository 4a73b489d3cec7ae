package dev.binderwatch.calls;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads from the names of methods which register something, and which undo that. */
final class Verbs {
    /** Each verb that can register, and the verbs that undo it. */
    private static final Map<String, List<String>> UNDONE_BY = Map.ofEntries(
            Map.entry("register", List.of("unregister", "deregister", "remove")),
            Map.entry("subscribe", List.of("unsubscribe")),
            Map.entry("bind", List.of("unbind")),
            Map.entry("link", List.of("unlink")),
            Map.entry("watch", List.of("unwatch", "remove", "stop")),
            Map.entry("listen", List.of("unlisten", "stop", "release")),
            Map.entry("acquire", List.of("release")),
            Map.entry("add", List.of("remove", "unregister")),
            Map.entry("start", List.of("stop", "finish", "end", "cancel")),
            Map.entry("begin", List.of("end", "finish")),
            Map.entry("open", List.of("close", "release")),
            Map.entry("create", List.of("destroy", "release", "close", "remove", "delete")),
            Map.entry("request", List.of("release", "remove", "abandon", "cancel")),
            Map.entry("attach", List.of("detach")),
            Map.entry("connect", List.of("disconnect")),
            Map.entry("enable", List.of("disable")),
            Map.entry("set", List.of("clear", "unset", "remove")));

    /** These say by themselves that something is kept. The others do only with one of {@link #KEPT}. */
    private static final Set<String> KEEPING =
            Set.of("register", "subscribe", "bind", "link", "watch", "listen", "acquire");

    private static final Pattern KEPT =
            Pattern.compile("(listen|callback|observ|watch|receiver|monitor|client|session|updates|token).*");

    /** What follows one of these only tells overloads apart, as in {@code registerReceiverWithFeature}. */
    private static final Set<String> OVERLOADS = Set.of("with", "as", "for", "internal", "impl");

    private static final Set<String> QUERIES = Set.of("get", "is", "has", "can", "check", "query", "should", "note");

    private static final Pattern WORD_START = Pattern.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_.$]");

    private Verbs() {}

    /** The words of a name in camel case, in lower case and without an interface's I. */
    static List<String> words(String name) {
        return WORD_START
                .splitAsStream(name)
                .filter(word -> word.length() > 1)
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }

    private static String verb(String method) {
        return words(method).stream().findFirst().orElse("");
    }

    private static List<String> object(String method) {
        return words(method).stream()
                .skip(1)
                .takeWhile(word -> !OVERLOADS.contains(word))
                .toList();
    }

    static boolean isQuery(String method) {
        return QUERIES.contains(verb(method));
    }

    static boolean mayUndo(String method) {
        String verb = verb(method);
        return UNDONE_BY.values().stream().anyMatch(verbs -> verbs.contains(verb));
    }

    private static boolean mayRegister(String method) {
        return UNDONE_BY.containsKey(verb(method));
    }

    /** Whether the name alone shows that the receiver keeps one more thing for each call. A setter keeps only the last. */
    static boolean surelyRegisters(String method) {
        return KEEPING.contains(verb(method))
                || (mayRegister(method)
                        && !verb(method).equals("set")
                        && object(method).stream().anyMatch(KEPT.asMatchPredicate()));
    }

    /** How well one name reads as the undoing of another: 0 for not at all, and more the more alike their objects are. */
    static int undoing(String undo, String register) {
        if (!UNDONE_BY.getOrDefault(verb(register), List.of()).contains(verb(undo))) {
            return 0;
        }
        List<String> made = object(register);
        List<String> undone = object(undo);
        if (made.equals(undone)) {
            return 2;
        }
        return made.containsAll(undone) || undone.containsAll(made) ? 1 : 0;
    }
}
