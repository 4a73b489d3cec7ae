package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.collect.Schedule;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** One generated device under the real schedule and diagnosis, at their default settings. */
final class Watch {
    private static final Config DEFAULTS = new Config.Builder().build(Map.of());

    final Diagnosis diagnosis;
    /** The stories that have ever reached a warning. */
    final Set<String> raised = new HashSet<>();
    /** Those that force a collection or thaw cached apps. */
    int costlyCalls;

    int poll;

    /** The processes that the user watches. */
    List<String> named = List.of();

    private final DeviceStory device;
    private final StorySources sources;
    private final Schedule schedule;
    private final List<RivalRule> rivals;
    private Attention attention = Attention.NONE;

    Watch(DeviceStory device, List<RivalRule> rivals) {
        this(device, rivals, Rules.DEFAULTS);
    }

    Watch(DeviceStory device, List<RivalRule> rivals, Rules rules) {
        this(device, rivals, rules, DEFAULTS);
    }

    Watch(DeviceStory device, List<RivalRule> rivals, Rules rules, Config config) {
        schedule = new Schedule(config);
        diagnosis = new Diagnosis("device", rules);
        this.device = device;
        this.rivals = rivals;
        sources = new StorySources(device);
        schedule.countersWork(device.hasCounters());
    }

    Diagnosis.Result takePoll() {
        List<String> apps = Stream.concat(named.stream(), attention.suspects().stream())
                .distinct()
                .toList();
        int watched = 1 + apps.size();
        schedule.watching(watched);
        Set<Cadence> due = schedule.next(attention, false);
        costlyCalls += (due.contains(Cadence.MEMINFO) ? watched : 0) + (due.contains(Cadence.BINDER_PROXIES) ? 1 : 0);
        Diagnosis.Result result = diagnosis.observe(sources.read(poll, due, apps), Instant.EPOCH);
        attention = result.attention();
        if (result.changed().stream().anyMatch(finding -> finding.severity() != Severity.INFO)) {
            warnings().forEach(cause -> raised.add(cause.id()));
        }
        result.readings().values().forEach((key, value) -> {
            int limit = RivalRule.limitOf(key, device.sdk);
            if (limit > 0) {
                rivals.forEach(rival -> rival.observe(poll, key, value, limit));
            }
        });
        poll++;
        return result;
    }

    /** The causes of the stories that would fail the run now, in the order in which the user reads them. */
    List<Finding> warnings() {
        return Story.group(diagnosis.findings().stream()
                        .filter(finding -> !finding.withdrawn())
                        .toList())
                .stream()
                .filter(story -> story.severity() != Severity.INFO)
                .map(Story::cause)
                .toList();
    }
}
