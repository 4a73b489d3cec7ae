package dev.binderwatch.report;

import dev.binderwatch.text.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** A piece of a sentence. Advice is written for terminals, with its commands in backticks. */
@API(status = API.Status.INTERNAL)
public record Prose(String text, boolean code) {
    private static final Pattern CODE = Pattern.compile("`([^`]+)`");

    public static List<Prose> split(String sentence) {
        String text = Printable.line(sentence);
        List<Prose> pieces = new ArrayList<>();
        Matcher code = CODE.matcher(text);
        int end = 0;
        for (; code.find(); end = code.end()) {
            pieces.add(new Prose(text.substring(end, code.start()), false));
            pieces.add(new Prose(code.group(1), true));
        }
        pieces.add(new Prose(text.substring(end), false));
        return pieces;
    }
}
