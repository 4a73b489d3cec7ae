package dev.binderwatch.lab.sim;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code logcat}, which keeps to its buffers, start time and filter specs, and {@code dumpsys activity exit-info}. */
public final class LogResponder implements Responder {
    private static final int ANDROID_11 = 30;
    private static final String LEVELS = "VDIWEFS";
    private static final Pattern SPEC = Pattern.compile("(\\S+):([VDIWEFS])");
    private static final Pattern LINE = Pattern.compile("\\S+ \\S+ +\\d+ +\\d+ (\\w) (.*?) *: ");

    @Override
    public @Nullable Reply answer(Call call) throws IOException, InterruptedException {
        if (call.dumpsys().equals(List.of("activity", "exit-info"))
                && call.phone().spec().sdk() >= ANDROID_11) {
            return Reply.of(call.phone().log.exitInfo());
        }
        List<String> words = call.words();
        if (!words.get(0).equals("logcat")) {
            return null;
        }
        String from = words.contains("-T") ? words.get(words.indexOf("-T") + 1) : "";
        Map<String, String> lowest = new HashMap<>();
        words.stream()
                .map(SPEC::matcher)
                .filter(Matcher::matches)
                .forEach(spec -> lowest.put(spec.group(1), spec.group(2)));
        if (words.contains("-s")) {
            lowest.put("*", "S");
        }
        if (words.contains("-d")) {
            return Reply.of(call.phone().log.dump(line -> passes(line, lowest, words)));
        }
        call.phone().log.follow(line -> line.compareTo(from) >= 0 && passes(line, lowest, words), call.out());
        return Reply.of("");
    }

    private static boolean passes(String line, Map<String, String> lowest, List<String> words) {
        Matcher prefix = LINE.matcher(line);
        if (!prefix.lookingAt()) {
            return true;
        }
        String tag = prefix.group(2);
        return (!tag.startsWith("am_") || words.contains("events"))
                && LEVELS.indexOf(prefix.group(1))
                        >= LEVELS.indexOf(lowest.getOrDefault(tag, lowest.getOrDefault("*", "V")));
    }
}
