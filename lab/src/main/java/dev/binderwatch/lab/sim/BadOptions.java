package dev.binderwatch.lab.sim;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses the options that the real {@code dumpsys} and {@code logcat} of the phone's release refuse, in their words. */
final class BadOptions {
    private static final int ANDROID_5 = 21;
    private static final int ANDROID_7 = 24;
    private static final String TIME_OR_COUNT = "\\d+|\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d\\.\\d+";

    private BadOptions() {}

    /** Returns null if there is nothing to refuse. */
    static @Nullable Reply answer(Call call) {
        int sdk = call.phone().spec().sdk();
        List<String> arguments = call.words().subList(1, call.words().size());
        return switch (call.words().get(0)) {
            case "dumpsys" -> dumpsys(sdk, arguments);
            case "logcat" -> logcat(sdk, arguments);
            default -> null;
        };
    }

    private static @Nullable Reply dumpsys(int sdk, List<String> arguments) {
        if (arguments.size() < 2 || !arguments.get(0).equals("-t")) {
            return null;
        }
        if (sdk < ANDROID_7) {
            return Reply.of("Can't find service: -t\n");
        }
        String seconds = arguments.get(1);
        return seconds.matches("[1-9]\\d*")
                ? null
                : Reply.failed("Error: invalid timeout(seconds) number: '" + seconds + "'\n", 255);
    }

    private static @Nullable Reply logcat(int sdk, List<String> arguments) {
        for (Iterator<String> rest = arguments.iterator(); rest.hasNext(); ) {
            String word = rest.next();
            if (word.equals("-d") || word.equals("-s")) {
                continue;
            }
            String refusal = word.startsWith("-")
                    ? logcatOption(sdk, word, rest.hasNext() ? rest.next() : "")
                    : word.matches("[^:]+(:[VDIWEFS])?") ? null : "Invalid filter expression '" + word + "'";
            if (refusal != null) {
                return Reply.failed(refusal + "\n", 1);
            }
        }
        return null;
    }

    /** Only the options that binderwatch uses are simulated, so any other is refused too. */
    private static @Nullable String logcatOption(int sdk, String option, String value) {
        if (option.equals("-b")) {
            boolean exists = value.matches("main|system|events|radio") || (value.equals("crash") && sdk >= ANDROID_5);
            return exists ? null : "unknown buffer " + value;
        }
        if (option.equals("-T") && sdk >= ANDROID_5) {
            return value.matches(TIME_OR_COUNT) ? null : "-T \"" + value + "\" not in time format";
        }
        return option.equals("-v") ? null : "Unrecognized Option " + option.substring(1);
    }
}
