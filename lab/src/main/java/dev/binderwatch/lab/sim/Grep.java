package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A phone's grep on its standard input, with the faults of the real ones. The phone is taken to be x86_64, as an emulator is.
 *
 * @param flags the letters of the options that take no value
 * @param after how many lines follow each match, from {@code -A}
 */
record Grep(String flags, List<String> patterns, int after) {
    private static final int ANDROID_10 = 29;
    private static final int ANDROID_14 = 34;
    private static final int USAGE = 2;
    private static final int SEGFAULT = 139;
    private static final Pattern BRACKET_RANGE = Pattern.compile("\\[[^]]+-[^]]+]");

    static Grep parse(List<String> arguments) {
        List<String> patterns = new ArrayList<>();
        StringBuilder flags = new StringBuilder();
        int after = 0;
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (word.startsWith("-A")) {
                after = Integer.parseInt(word.length() > 2 ? word.substring(2) : rest.next());
            } else if (word.startsWith("-") && !word.equals("-e")) {
                flags.append(word.substring(1));
            } else {
                patterns.add(word.equals("-e") ? rest.next() : word);
            }
        }
        return new Grep(flags.toString(), patterns, after);
    }

    Reply run(Call call) {
        if (!flags.matches("[aEFv]*") || patterns.isEmpty()) {
            return Reply.failed(
                    "grep: the simulator knows only -a, -A, -e, -E, -F and -v, and needs a pattern\n", USAGE);
        }
        int sdk = call.phone().spec().sdk();
        String input = new String(call.stdin(), UTF_8);
        boolean crashesAtNonAscii =
                sdk >= ANDROID_14 && !has('F') && patterns.stream().anyMatch(BRACKET_RANGE.asPredicate());
        Predicate<String> matches = matcher();
        StringBuilder kept = new StringBuilder();
        int left = 0;
        for (String line : input.lines().toList()) {
            if (crashesAtNonAscii && line.chars().anyMatch(character -> character > Byte.MAX_VALUE)) {
                return Reply.failed(kept + "Segmentation fault\n", SEGFAULT);
            }
            left = matches.test(line) != has('v') ? after + 1 : left - 1;
            kept.append(left > 0 ? line + "\n" : "");
        }
        if (sdk <= ANDROID_10 && !has('a') && input.indexOf(0) >= 0 && !kept.isEmpty()) {
            return Reply.of("Binary file (standard input) matches\n");
        }
        return Reply.failed(kept.toString(), kept.isEmpty() ? 1 : 0);
    }

    private Predicate<String> matcher() {
        if (has('F')) {
            return line -> patterns.stream().anyMatch(line::contains);
        }
        return Pattern.compile(patterns.stream()
                        .map(pattern -> has('E') ? pattern : pattern.replaceAll("[(){}|+?]", "\\\\$0"))
                        .collect(Collectors.joining("|")))
                .asPredicate();
    }

    private boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }
}
