package dev.binderwatch.lab.sim;

import java.util.ArrayList;
import java.util.List;

/** Splits a command line as sh does, as far as binderwatch's commands go: quotes, semicolons and {@code 2>&1}. */
final class ShellWords {
    private ShellWords() {}

    static List<List<String>> commands(String line) {
        List<List<String>> commands = new ArrayList<>();
        List<String> words = new ArrayList<>();
        StringBuilder word = new StringBuilder();
        char quote = 0;
        boolean escaped = false;
        for (int i = 0; i <= line.length(); i++) {
            char next = i < line.length() ? line.charAt(i) : ';';
            if (escaped || (quote != 0 && next != quote)) {
                word.append(next);
                escaped = false;
            } else if (next == '\'' || next == '"') {
                quote = quote == 0 ? next : 0;
            } else if (next == '\\') {
                escaped = true;
            } else if (next != ' ' && next != ';') {
                word.append(next);
            } else {
                if (!word.isEmpty() && !word.toString().equals("2>&1")) {
                    words.add(word.toString());
                }
                word.setLength(0);
                if (next == ';' && !words.isEmpty()) {
                    commands.add(List.copyOf(words));
                    words.clear();
                }
            }
        }
        return commands;
    }
}
