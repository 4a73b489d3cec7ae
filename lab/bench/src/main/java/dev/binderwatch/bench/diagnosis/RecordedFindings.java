package dev.binderwatch.bench.diagnosis;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.status.judge.Basis;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.Seen;
import dev.binderwatch.status.judge.VerdictJudge;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints the findings and verdicts of fixed seeds without their wording, to be compared with {@code findings.txt}. */
public final class RecordedFindings {
    private static final int SEEDS = 40;

    /** What the config says of the proxies that pile up. */
    private enum Excuse {
        NONE,
        IGNORE,
        KNOWN;

        Rules rules() {
            Rules.Ignore proxies = new Rules.Ignore(Kind.PROXY_GROWTH, null, null);
            return new Rules(
                    Map.of(),
                    this == IGNORE ? List.of(proxies) : List.of(),
                    this == KNOWN ? List.of(new KnownIssue(proxies, "B-1", 1_000.0, null, null)) : List.of(),
                    HealthyLoad.UNKNOWN,
                    List.of());
        }
    }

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
        Excuse excuse = healthy ? Excuse.NONE : List.of(Excuse.values()).get((int) (seed % Excuse.values().length));
        Watch watch = new Watch(device, List.of(), excuse.rules(), onlyGeneratedSources());
        for (int poll = healthy ? Shapes.POLLS : device.deadline(); poll > 0; poll--) {
            watch.takePoll();
        }
        List<Finding> findings = watch.diagnosis.findings();
        List<Undecided> undecided = watch.diagnosis.undecided();
        String serial = findings.isEmpty() ? "" : findings.get(0).device();
        Verdict.Device verdict =
                VerdictJudge.judge(Criteria.of(null), new Seen(serial, Basis.TIME, findings, "").undecided(undecided));
        return generator + " " + seed + " " + excuse + " " + verdict.outcome() + lines(findings)
                + undecided.stream()
                        .map(rise -> "\n  undecided " + rise.series())
                        .collect(Collectors.joining());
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
                                each.state(),
                                each.severity(),
                                each.kind(),
                                each.holder(),
                                each.culprit(),
                                each.subject(),
                                each.value(),
                                // A round takes as long as the host needs for it.
                                each.perIteration() == null ? each.ratePerHour() : null,
                                each.perIteration(),
                                each.resource(),
                                each.limit(),
                                each.iterationsToLimit(),
                                findings.stream()
                                        .filter(cause -> cause.id().equals(each.causeId()))
                                        .map(Finding::kind)
                                        .findFirst()
                                        .orElse(null),
                                each.withdrawn(),
                                each.known() == null ? null : each.known().state()))
                .collect(Collectors.joining());
    }
}
