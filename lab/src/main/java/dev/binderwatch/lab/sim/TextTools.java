package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The programs that only print their arguments or filter their input. */
final class TextTools {
    private TextTools() {}

    static @Nullable Reply answer(Call call) {
        List<String> arguments = call.words().subList(1, call.words().size());
        return switch (call.words().get(0)) {
            case "echo" -> Reply.of(String.join(" ", arguments) + "\n");
            case "print", "printf" -> Reply.of(call.last() + "\n");
            case "true", ":" -> Reply.of("");
            case "grep" ->
                call.last().endsWith("/stats") ? null : Grep.parse(arguments).run(call);
            case "head", "tail" -> ends(call);
            default -> null;
        };
    }

    private static List<String> lines(Call call) {
        return new String(call.stdin(), UTF_8).lines().toList();
    }

    private static Reply ends(Call call) {
        List<String> lines = lines(call);
        int count = Math.min(lines.size(), Math.abs(Integer.parseInt(call.last())));
        int from = call.words().get(0).equals("head") ? 0 : lines.size() - count;
        return Reply.of(lines.subList(from, from + count).stream()
                .map(line -> line + "\n")
                .collect(Collectors.joining()));
    }
}
