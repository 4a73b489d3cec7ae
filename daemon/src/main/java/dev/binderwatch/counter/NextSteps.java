package dev.binderwatch.counter;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.ShellWord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that lead from a finding to its code, as far as the phone allows them. */
public final class NextSteps {
    private static final Pattern APP = Pattern.compile("\\w++(\\.\\w++)++(:[\\w.:]+)?( \\(user \\d+\\))?");

    private NextSteps() {}

    /** The apps whose Binder calls can have made a finding's objects, the likelier first. */
    public static List<String> callers(Finding finding) {
        boolean madeByCalls =
                switch (finding.kind()) {
                    case PROXY_GROWTH, LOCAL_BINDER_GROWTH, CONNECTION_GROWTH, REGISTRY_GROWTH, BINDER_CYCLE -> true;
                    case DEATH_RECIPIENT_GROWTH, DEAD_PROXIES -> finding.culprit() != null;
                    case CRASH, NEAR_LIMIT -> finding.culprit() != null && isFilledByCalls(finding.resource());
                    default -> false;
                };
        return Stream.of(finding.culprit(), finding.holder())
                .filter(process -> madeByCalls && process != null)
                .map(Objects::requireNonNull)
                .filter(APP.asMatchPredicate())
                .distinct()
                .toList();
    }

    private static boolean isFilledByCalls(@Nullable Resource resource) {
        return resource != null
                && switch (resource) {
                    // Sensors are registered from native code, which Android does not trace.
                    case DESCRIPTORS, TRANSACTION_BUFFER, ONEWAY_BUFFER, WEAK_GLOBAL_REFS, SENSOR_LISTENERS, JOBS ->
                        false;
                    default -> true;
                };
    }

    static List<String> of(Finding finding, Abilities phone) {
        if (finding.series().contains(SeriesKey.of(Metric.ACTIVITIES, finding.holder()))) {
            // The objects go with the Activities, and no Binder call or stub shows what keeps those.
            return List.of();
        }
        if (!finding.callSites().isEmpty()) {
            return List.of();
        }
        List<String> steps = new ArrayList<>();
        callers(finding).stream()
                .findFirst()
                .flatMap(app -> inApp(finding, app, phone))
                .ifPresent(steps::add);
        inHolder(finding, phone).ifPresent(steps::add);
        if (finding.kind() == Kind.LOCAL_BINDER_GROWTH
                && finding.series().stream().anyMatch(key -> key.metric() == Metric.BINDER_NODES)) {
            steps.add("`holders " + argument(finding.holder()) + "` in the shell shows who keeps them.");
        }
        return steps;
    }

    private static Optional<String> inApp(Finding finding, String app, Abilities phone) {
        Abilities.Repeat repeat = Objects.requireNonNullElse(phone.repeat(), Abilities.Repeat.ANY);
        Boolean debuggable = phone.debuggable(app);
        if (Objects.equals(debuggable, false)) {
            return Optional.of("With a debuggable build of " + app + ", binderwatch could name the line.");
        }
        List<String> ways = new ArrayList<>();
        if (!repeat.calls() && phone.tracesCalls()) {
            ways.add("`" + repeat.with("--calls") + "` names the line");
        }
        if (sendsObjects(finding, app) && canDump(finding, app, phone)) {
            ways.add(heapDump(app, phone) + " names the class of what it leaves");
        }
        return ways.isEmpty()
                ? Optional.empty()
                : Optional.of(sentence(debuggable == null ? condition(app) : "", String.join(", and ", ways)));
    }

    /** Whether the leaked Binders live in that app, as listeners do and PendingIntents do not. */
    private static boolean sendsObjects(Finding finding, String app) {
        return switch (finding.kind()) {
            case LOCAL_BINDER_GROWTH -> app.equals(finding.holder());
            case PROXY_GROWTH, BINDER_CYCLE -> app.equals(finding.culprit());
            default -> false;
        };
    }

    private static Optional<String> inHolder(Finding finding, Abilities phone) {
        String holder = finding.holder();
        String shows =
                switch (finding.kind()) {
                    case PROXY_GROWTH, DEAD_PROXIES -> "names the field that keeps the proxies";
                    case LOCAL_BINDER_GROWTH -> callers(finding).contains(holder) ? null : "shows their class";
                    case DEATH_RECIPIENT_GROWTH -> "names the list";
                    case GLOBAL_REF_GROWTH -> "lists the global roots by class";
                    case BINDER_CYCLE -> "lists the ServiceRecords and stubs held only by a JNI global root";
                    case NEAR_LIMIT -> finding.resource() == Resource.DESCRIPTORS ? null : "shows what fills the table";
                    default -> null;
                };
        Boolean debuggable = phone.debuggable(holder);
        if (shows == null || Objects.equals(debuggable, false) || !canDump(finding, holder, phone)) {
            return Optional.empty();
        }
        return Optional.of(
                sentence(debuggable == null ? condition(holder) : "", heapDump(holder, phone) + " " + shows));
    }

    /** A finding without series came from a log or from a heap dump, and `repeat --heap` has taken its dump. */
    private static boolean canDump(Finding finding, String process, Abilities phone) {
        Abilities.Repeat repeat = phone.repeat();
        return !finding.series().isEmpty() && (repeat == null || !process.equals(repeat.heap()));
    }

    private static String heapDump(String process, Abilities phone) {
        return phone.repeat() == null
                ? "a heap dump (`heap " + argument(process) + "` in the shell)"
                : "a heap dump (`repeat --heap " + argument(process) + "`)";
    }

    private static String condition(String process) {
        return process.equals(ProcessInfo.SYSTEM_SERVER)
                ? "on a userdebug build, "
                : "if " + (process.equals(ProcessInfo.UNKNOWN) ? "the process" : process) + " is debuggable, ";
    }

    private static String sentence(String condition, String rest) {
        String text = condition + rest + ".";
        return Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    /** A process as a command takes it. */
    private static String argument(String process) {
        if (process.equals(ProcessInfo.UNKNOWN)) {
            return "PROCESS";
        }
        if (ProcessInfo.isUnnamed(process)) {
            return process.substring(process.indexOf(' ') + 1);
        }
        return ShellWord.of(process);
    }
}
