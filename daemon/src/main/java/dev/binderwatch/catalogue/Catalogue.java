package dev.binderwatch.catalogue;

import com.google.common.base.Suppliers;
import dev.binderwatch.snapshot.Incident;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The known messages and classes. The log parser, the live log's filter and the advice all come from here. */
public final class Catalogue {
    private static final String LEVELS = "VDIWEF";
    private static final String ANY_TAG = "*";
    private static final List<Message> MESSAGES = Entries.load("messages.yaml", Message.class);
    private static final Supplier<List<KnownClass>> CLASSES =
            Suppliers.memoize(() -> Entries.load("classes.yaml", KnownClass.class));

    private Catalogue() {}

    public static List<Message> messages() {
        return MESSAGES;
    }

    public static List<KnownClass> classes() {
        return CLASSES.get();
    }

    /** The entry with this id. */
    public static Message named(String id) {
        return MESSAGES.stream()
                .filter(message -> message.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    /** The entry that an incident was read by; for one that names none, the first of its type. */
    public static Message of(Incident incident) {
        return Stream.concat(
                        MESSAGES.stream().filter(message -> message.id()
                                .equals(incident.details().entry())),
                        MESSAGES.stream().filter(message -> message.type() == incident.type()))
                .findFirst()
                .orElse(MESSAGES.get(0));
    }

    /** The entry for a class as ART or Dalvik prints it. The last entry covers every class. */
    public static KnownClass ofClass(String printed) {
        String name = javaName(printed);
        return classes().stream()
                .filter(known -> known.covers(name))
                .findFirst()
                .orElseThrow();
    }

    /** Dalvik prints {@code Ljava/lang/Class;} and {@code [F}. */
    public static String javaName(String printed) {
        if (printed.startsWith("[")) {
            return printed.replace("[", "") + "[]";
        }
        return printed.startsWith("L") && printed.endsWith(";")
                ? printed.substring(1, printed.length() - 1).replace('/', '.')
                : printed;
    }

    /** The buffers that hold a known message. */
    public static List<String> logBuffers() {
        return logged().map(Message.Logged::buffer).distinct().toList();
    }

    /** logcat's filter specs that let every known message through: each tag at its lowest level, {@code *} last. */
    public static List<String> logFilter() {
        Map<String, Character> lowest = new TreeMap<>();
        logged().forEach(where -> lowest.merge(
                where.tag(), where.level(), (one, other) -> LEVELS.indexOf(one) < LEVELS.indexOf(other) ? one : other));
        Character others = lowest.remove(ANY_TAG);
        List<String> specs = new ArrayList<>();
        lowest.forEach((tag, level) -> specs.add(tag + ":" + level));
        specs.add(ANY_TAG + ":" + (others == null ? 'S' : others.charValue()));
        return specs;
    }

    private static Stream<Message.Logged> logged() {
        return MESSAGES.stream().flatMap(message -> message.logged().stream());
    }
}
