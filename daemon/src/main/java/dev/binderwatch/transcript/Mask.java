package dev.binderwatch.transcript;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.net.InetAddresses;
import dev.binderwatch.parse.traces.PerfettoOutput;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Takes out of a transcript what identifies a device, a person or a network. Equal values get equal stand-ins, so that
 * what was distinct stays distinct. The output keeps its other bytes, whatever their encoding.
 */
public final class Mask {
    static final String MASKED = "masked";

    /** Group 1, or else the whole match, is what goes. */
    private record Rule(String kind, Pattern pattern, Predicate<String> applies) {
        Rule(String kind, String regex) {
            this(kind, Pattern.compile(regex), unused -> true);
        }
    }

    private static final List<Rule> RULES = List.of(
            new Rule("address", "\\b(?:https?|wss?|ftp|rtsp|content|file)://([^\\s\"'}]+)"),
            new Rule("account", "\\bAccount ?\\{name=([^\\r\\n]{1,300}?), type="),
            // A HAL's name, such as graphics.composer@2.4-service.qti, has a version after the sign.
            new Rule(
                    "account",
                    "(?<![\\w.+-])[\\w.+-]{1,64}(?:@|%40)(?!\\d+\\.\\d)(?:[\\w-]{1,63}\\.){1,8}[A-Za-z]{2,24}\\b"),
            new Rule("account", "\\beng\\.([\\w-]+)\\.\\d{8}"), // Who built it, in a local build's fingerprint.
            // The rest of a row of `dumpsys connectivity` can name a Wi-Fi network without quotes.
            new Rule("request", "uid/pid:\\d+/\\d+ ([^\\r\\n]+)"),
            // An open file of an app, in a listing of /proc/PID/fd.
            new Rule("file", "\\d -> /(?:data|storage|sdcard|mnt|memfd)[/:]([^\\r\\n]+)"),
            new Rule("number", "(?<![\\w+])\\+\\d{8,15}\\b"),
            new Rule("number", "\\b(?:tel|sms|smsto):([\\d%+()-]+)"),
            new Rule("network", "(?i)(?:ssid|networkKey|networkId)[=:] ?\"([^\"\\r\\n]+)\""),
            new Rule(
                    "address",
                    "(?<!\\p{XDigit}|\\d[:-])[\\p{XDigit}Xx]{2}(?:[:_-][\\p{XDigit}Xx]{2}){5}(?![:-]?\\p{XDigit})"),
            new Rule(
                    "address",
                    Pattern.compile(
                            "(?<![\\w.])(?:\\p{XDigit}{0,4}:){2,7}(?:\\d{1,3}(?:\\.\\d{1,3}){3}|\\p{XDigit}{1,4})(?!\\w)"),
                    InetAddresses::isInetAddress),
            new Rule(
                    "address",
                    Pattern.compile("(?<![\\p{Alnum}.])\\d{1,3}(?:\\.\\d{1,3}){3}(?!\\.?\\p{Alnum})"),
                    InetAddresses::isInetAddress));

    private final Map<String, String> names = new HashMap<>();
    private final Map<String, String> standIns = new HashMap<>();
    private final Map<String, Integer> counts = new HashMap<>();
    private final Pattern identifiers;

    /** Learns the identifiers from the names of all devices, asked or not, and from the transcript's properties. */
    public Mask(List<String> devices, Transcript raw) {
        Set<String> sought = new TreeSet<>();
        for (String device : devices) {
            names.put(device, "device-" + (names.size() + 1));
            if (PropertyMask.distinctive(device)) {
                sought.add(asBytes(device));
                standIns.put(key(asBytes(device)), nameOf(device));
            }
        }
        raw.devices().stream()
                .flatMap(device -> device.exchanges().stream())
                .forEach(each -> sought.addAll(PropertyMask.identifiers(new String(each.output(), ISO_8859_1))));
        identifiers = Pattern.compile(sought.stream()
                .sorted(Comparator.comparing(String::length).reversed())
                .map(value -> occurrence(value) + "|")
                .collect(Collectors.joining("", "", "(?!)")));
    }

    /** A value without a digit may be a word, such as a phone's name, and must not match inside other words. */
    private static String occurrence(String value) {
        return value.chars().anyMatch(Character::isDigit)
                ? "(?i:" + Pattern.quote(value) + ")"
                : "(?<!\\p{Alnum})" + Pattern.quote(value) + "(?!\\p{Alnum})";
    }

    /** What a device of the transcript is called once masked. */
    public String nameOf(String device) {
        return names.getOrDefault(device, MASKED);
    }

    public Transcript apply(Transcript raw) {
        return new Transcript(raw.devices().stream()
                .map(device -> new Transcript.Device(
                        nameOf(device.name()),
                        device.exchanges().stream()
                                .map(each -> each.with(apply(each.command()), output(each)))
                                .toList()))
                .toList());
    }

    public String apply(String text) {
        return new String(mask(asBytes(text)).getBytes(ISO_8859_1), UTF_8);
    }

    private byte[] output(Exchange exchange) {
        String bytes = new String(exchange.output(), ISO_8859_1);
        boolean binary = bytes.chars().anyMatch(c -> c < '\t');
        PerfettoOutput output = PerfettoOutput.of(exchange.output(), 0);
        if (output.hasTrace() || (binary && exchange.command().contains("perfetto"))) {
            // A trace holds whatever apps wrote to it, packed so that no pattern finds it.
            bytes = asBytes(output.countersOnly());
        }
        return mask(PropertyMask.apply(bytes)).getBytes(ISO_8859_1);
    }

    private String mask(String bytes) {
        String text = identifiers
                .matcher(AppText.replace(bytes, this::standIn))
                .replaceAll(found -> standIn("serial", found.group()));
        for (Rule rule : RULES) {
            text = rule.pattern().matcher(text).replaceAll(found -> {
                int group = found.groupCount();
                String whole = found.group();
                return Matcher.quoteReplacement(
                        rule.applies().test(whole)
                                ? whole.substring(0, found.start(group) - found.start())
                                        + standIn(rule.kind(), found.group(group))
                                        + whole.substring(found.end(group) - found.start())
                                : whole);
            });
        }
        return text;
    }

    private String standIn(String kind, String value) {
        return standIns.computeIfAbsent(key(value), unused -> kind + "-" + counts.merge(kind, 1, Integer::sum));
    }

    /** Folds ASCII only, since the other chars stand for bytes. */
    private static String key(String value) {
        return Ascii.toLowerCase(value);
    }

    /** One char for each byte of the text's UTF-8. */
    private static String asBytes(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }
}
