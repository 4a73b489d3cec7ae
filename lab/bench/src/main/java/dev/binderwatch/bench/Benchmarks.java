package dev.binderwatch.bench;

import dev.binderwatch.bench.diagnosis.AppsBenchmark;
import dev.binderwatch.bench.diagnosis.DiagnosisBenchmark;
import dev.binderwatch.bench.diagnosis.LivesBenchmark;
import dev.binderwatch.bench.diagnosis.NightlyBenchmark;
import dev.binderwatch.bench.diagnosis.RecordedFindings;
import dev.binderwatch.bench.diagnosis.RulesBenchmark;
import dev.binderwatch.bench.rounds.RepeatBenchmark;
import dev.binderwatch.text.Names;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.file.PathUtils;

/** Runs benchmarks by name. */
public final class Benchmarks {
    /** One benchmark, which prints its figures. */
    private interface Benchmark {
        void run(Bench bench) throws Exception;
    }

    private Benchmarks() {}

    public static void main(String[] names) throws Exception {
        Locale.setDefault(Locale.ROOT);
        Map<String, Benchmark> all = new LinkedHashMap<>();
        all.put("parse", ParseBenchmark::speed);
        all.put("scaling", ParseBenchmark::scaling);
        all.put("heap", ParseBenchmark::heap);
        all.put("transfer", CostBenchmark::transfer);
        all.put("cost", CostBenchmark::perHour);
        all.put("diagnosis", bench -> DiagnosisBenchmark.run(DiagnosisBenchmark.FIRST_UNSEEN_SEED, 1_000, bench.out));
        all.put("lives", bench -> LivesBenchmark.run(DiagnosisBenchmark.FIRST_UNSEEN_SEED, 100, bench.out));
        all.put("apps", bench -> AppsBenchmark.run(DiagnosisBenchmark.FIRST_UNSEEN_SEED, 1_000, bench.out));
        all.put(
                "rules",
                bench -> RulesBenchmark.run(
                        0,
                        360,
                        System.getenv().getOrDefault("RULES", ""),
                        Bench.capture("recordings"),
                        bench.dir,
                        bench.out));
        all.put(
                "nightly",
                bench -> NightlyBenchmark.run(
                        DiagnosisBenchmark.FIRST_UNSEEN_SEED,
                        40,
                        Optional.ofNullable(System.getenv("RECORDED_LOAD"))
                                .map(Path::of)
                                .orElse(null),
                        bench.out));
        all.put("repeat", bench -> RepeatBenchmark.run(RepeatBenchmark.FIRST_UNSEEN_SEED, 300, bench.out));
        all.put("findings", bench -> {
            RecordedFindings.run(bench.out);
            RepeatBenchmark.record(bench.out);
        });
        all.put("month", MonthBenchmark::run);
        all.put("fleet", FleetBenchmark::run);
        for (String name : names.length == 0 ? all.keySet() : List.of(names)) {
            Benchmark benchmark = all.get(name);
            if (benchmark == null) {
                System.err.println("There is no benchmark '" + name + "'." + Names.suggestion(name, all.keySet()));
                System.exit(2);
                return;
            }
            Bench bench = new Bench(Files.createTempDirectory("binderwatch-bench"));
            bench.out.println("## " + name);
            try {
                benchmark.run(bench);
            } finally {
                PathUtils.deleteDirectory(bench.dir);
            }
        }
        System.exit(0);
    }
}
