package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints the findings of fixed seeds without their wording, so that two builds can be compared with {@code diff}. */
public final class RecordedFindings {
    private static final int SEEDS = 40;

    private RecordedFindings() {}

    public static void run(PrintWriter out) {
        for (Generator generator : Generator.values()) {
            DiagnosisBenchmark.trials(0, SEEDS, seed -> findings(generator, seed))
                    .forEach(out::println);
        }
    }

    private static String findings(Generator generator, long seed) {
        boolean healthy = seed % 4 == 0;
        DeviceStory device =
                new DeviceStory(generator, healthy ? DeviceStory.Plan.HEALTHY : DeviceStory.Plan.ANY_LEAK, seed);
        Watch watch = new Watch(device, List.of(), Rules.DEFAULTS, onlyGeneratedSources());
        for (int poll = healthy ? Shapes.ROUNDS : device.deadline(); poll > 0; poll--) {
            watch.takeRound();
        }
        return generator + " " + seed + lines(watch.diagnosis.findings());
    }

    /** Every source that is polled draws from the schedule's jitter, and so would move the times of all other readings. */
    private static Config onlyGeneratedSources() {
        Config.Builder config = new Config.Builder();
        List.of(Cadence.CAPS, Cadence.BINDER_TRANSACTIONS, Cadence.DESCRIPTORS)
                .forEach(source -> config.every.put(source, 0));
        return config.build(Map.of());
    }

    public static String lines(List<Finding> findings) {
        return findings.stream()
                .map(each -> "\n  "
                        + Arrays.<Object>asList(
                                each.id(),
                                each.state(),
                                each.severity(),
                                each.kind(),
                                each.holder(),
                                each.culprit(),
                                each.subject(),
                                each.value(),
                                each.ratePerHour(),
                                each.perIteration(),
                                each.resource(),
                                each.limit(),
                                each.iterationsToLimit(),
                                each.causeId(),
                                each.withdrawn()))
                .collect(Collectors.joining());
    }
}
