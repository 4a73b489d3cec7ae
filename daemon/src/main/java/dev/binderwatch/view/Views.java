package dev.binderwatch.view;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every question by its name, which is also its route under {@code /api/v1}. */
public final class Views {
    private static final Map<String, Function<Question, Object>> BY_NAME = Map.ofEntries(
            Map.entry("devices", Views::devices),
            Map.entry("summary", Summary::answer),
            Map.entry("findings", Views::findings),
            Map.entry("explain", Explanation::answer),
            Map.entry("verdict", Views::verdict),
            Map.entry("events", question -> Map.of("events", question.device().events())),
            Map.entry("marks", question -> Map.of("marks", question.device().marks())),
            Map.entry("processes", question -> Map.of("processes", question.processNames(""))),
            Map.entry("top", CountViews::top),
            Map.entry("holds", CountViews::holds),
            Map.entry("holders", CountViews::holders),
            Map.entry("globals", CountViews::globals),
            Map.entry("proxies", CountViews::proxies),
            Map.entry("registries", CountViews::registries),
            Map.entry("history", CountViews::history),
            Map.entry("services", ListViews::services),
            Map.entry("records", ListViews::records),
            Map.entry("connections", ListViews::connections),
            Map.entry("diff", ListViews::diff),
            Map.entry("rounds", RoundViews::rounds),
            Map.entry("graph", Graph::answer));

    private record Device(
            @JsonUnwrapped DeviceStatus status,
            @Nullable Double lastSampleAgeSeconds,
            long openFindings,
            List<Headroom> headrooms,
            Verdict.@Nullable Outcome verdict,
            @Nullable WorstFinding worstFinding) {}

    private record WorstFinding(String id, String signature, Kind kind, Severity severity, String title) {
        static WorstFinding of(Story story) {
            Finding cause = story.cause();
            return new WorstFinding(
                    cause.id(), cause.signature(), cause.kind(), story.runSeverity(), BugTitle.of(cause));
        }
    }

    private Views() {}

    public static Set<String> names() {
        return BY_NAME.keySet();
    }

    public static Object answer(String name, History history, Map<String, String> parameters) {
        return answer(name, history, parameters, Rules.DEFAULTS);
    }

    /** {@code rules} apply to what a view analyses itself. Stored findings have been through them already. */
    public static Object answer(String name, History history, Map<String, String> parameters, Rules rules) {
        Function<Question, Object> view = BY_NAME.get(name);
        if (view == null) {
            throw new NotFound("There is no view '" + name + "'." + Names.suggestion(name, names()));
        }
        return view.apply(new Question(history, parameters, rules));
    }

    /** The run's verdict, or with a device, that which the run would have had with this one alone. */
    static Verdict verdict(Question question) {
        Verdict whole = question.history().verdict(Instant.now());
        if (question.optional("device") == null) {
            return whole;
        }
        String serial = question.device().serial();
        List<Verdict.Device> chosen = whole.devices().stream()
                .filter(device -> device.serial().equals(serial))
                .toList();
        if (chosen.isEmpty() && !whole.devices().isEmpty()) {
            throw new NotFound(serial + " was not in the latest run, so it has no verdict.");
        }
        return chosen.equals(whole.devices())
                ? whole
                : VerdictJudge.combine(whole.threshold(), chosen, whole.command(), List.of());
    }

    private static Object findings(Question question) {
        String serial =
                question.optional("device") == null ? null : question.device().serial();
        Finding.State state = question.optional("state") == null
                ? null
                : Names.parse(Finding.State.class, question.required("state"));
        return Map.of(
                "findings",
                question.history().findings().stream()
                        .filter(finding -> (serial == null || finding.device().equals(serial))
                                && (state == null || finding.state() == state))
                        .toList());
    }

    private static Object devices(Question question) {
        List<Finding> findings = question.history().findings();
        Map<String, Verdict.Outcome> outcomes = question.history().verdict(Instant.now()).devices().stream()
                .collect(Collectors.toMap(Verdict.Device::serial, Verdict.Device::outcome));
        Map<String, WorstFinding> worst = new HashMap<>();
        Story.group(Summary.standing(findings, question.history().run())).stream()
                .sorted(Summary.WORST_FIRST)
                .forEach(story -> worst.computeIfAbsent(story.cause().device(), unused -> WorstFinding.of(story)));
        Map<String, Long> open = findings.stream()
                .filter(finding -> finding.state() == Finding.State.OPEN)
                .collect(Collectors.groupingBy(Finding::device, Collectors.counting()));
        List<Device> devices = new ArrayList<>();
        for (DeviceHistory device : question.history().devices()) {
            Instant last = device.status().lastSample();
            Double age = last == null
                    ? null
                    : Double.valueOf(
                            Math.max(0, Duration.between(last, Instant.now()).toMillis() / 1000.0));
            devices.add(new Device(
                    device.inLatestRun() ? device.status() : device.status().absent(),
                    age,
                    open.getOrDefault(device.serial(), 0L),
                    device.headrooms(),
                    outcomes.get(device.serial()),
                    worst.get(device.serial())));
        }
        return Map.of("devices", devices);
    }
}
