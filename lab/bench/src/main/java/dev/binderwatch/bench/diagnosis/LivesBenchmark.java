package dev.binderwatch.bench.diagnosis;

import static dev.binderwatch.bench.diagnosis.DiagnosisBenchmark.share;
import static dev.binderwatch.bench.diagnosis.DiagnosisBenchmark.trials;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.bench.diagnosis.DeviceStory.Plan;
import dev.binderwatch.finding.Finding;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** Scores the diagnosis on leaks that crash and grow again, and on an app that is restarted for each test. */
public final class LivesBenchmark {
    private static final double TOLERANCE = 0.25;
    private static final int LIVES = 3;

    /**
     * The errors of a leak's forecasts in the lives after its first crash, as shares of the time that was really left. A
     * missing forecast has an infinite error.
     *
     * @param atATenth in each life, in the first poll in which the leak had used a tenth of its room
     * @param fromATenth in each poll from then until it had used nine tenths
     */
    private record CrashTrial(long seed, List<Double> atATenth, List<Double> fromATenth, boolean counted, String note) {
        static CrashTrial run(Generator generator, long seed) {
            DeviceStory device = new DeviceStory(generator, Plan.CRASHING, seed);
            Watch watch = new Watch(device, List.of());
            List<Integer> crashes = device.crashes.stream().limit(LIVES).toList();
            List<Double> atATenth = new ArrayList<>();
            List<Double> fromATenth = new ArrayList<>();
            String note = "";
            for (int life = 0; life < crashes.size(); life++) {
                int crash = crashes.get(life);
                int room = device.leaked[crash - 1];
                while (watch.poll < crash) {
                    int poll = watch.poll;
                    watch.takePoll();
                    if (life > 0 && device.leaked[poll] >= 0.1 * room && device.leaked[poll] <= 0.9 * room) {
                        Finding lead = watch.warnings().stream().findFirst().orElse(null);
                        Double forecast = lead == null ? null : lead.secondsToLimit();
                        double left = (crash - poll) * (double) Shapes.POLL_SECONDS;
                        double error = Math.abs(requireNonNullElse(forecast, Double.POSITIVE_INFINITY) / left - 1);
                        fromATenth.add(error);
                        if (atATenth.size() < life) {
                            atATenth.add(error);
                        }
                        if (error > TOLERANCE && note.isEmpty()) {
                            note = String.format(
                                    Locale.ROOT,
                                    "%d leaked and %.0f minutes left: %s",
                                    device.leaked[poll],
                                    left / 60,
                                    lead == null ? "no warning" : lead.line());
                        }
                    }
                }
            }
            boolean counted = watch.warnings().stream()
                    .limit(1)
                    .anyMatch(lead -> lead.history().crashes() == crashes.size() - 1);
            return new CrashTrial(seed, atATenth, fromATenth, counted, device + ", " + note);
        }

        double shareWithin() {
            return fromATenth.stream()
                    .mapToDouble(error -> error <= TOLERANCE ? 1 : 0)
                    .average()
                    .orElse(1);
        }
    }

    /** {@code overclaims} if the run passes, and says that a leak at the rate of its leaking tests would have shown. */
    private record ShortTrial(long seed, boolean passes, boolean overclaims, String note) {
        static ShortTrial run(Generator generator, Plan plan, long seed) {
            DeviceStory device = new DeviceStory(generator, plan, seed);
            Watch watch = new Watch(device, List.of());
            watch.named = List.of(DeviceStory.CULPRIT);
            while (watch.poll < plan.hours * Shapes.PER_HOUR) {
                watch.takePoll();
            }
            boolean passes =
                    watch.warnings().isEmpty() && watch.diagnosis.undecided().isEmpty();
            Double claimed = watch.diagnosis.watched(DeviceStory.CULPRIT).detectablePerHour();
            return new ShortTrial(
                    seed,
                    passes,
                    passes && claimed != null && claimed <= device.perHour(),
                    device + ", lives of " + device.ownerLife + " polls: "
                            + watch.warnings().stream().map(Finding::line).toList() + watch.diagnosis.undecided());
        }
    }

    private LivesBenchmark() {}

    /** Each generator gets so many histories of each of the three kinds. */
    public static void run(long firstSeed, int histories, PrintWriter out) {
        for (Generator generator : Generator.values()) {
            out.printf("%n### %s, from seed %d%n", generator, firstSeed);
            List<CrashTrial> crashing = trials(firstSeed, histories, seed -> CrashTrial.run(generator, seed));
            forecasts(out, "a tenth of the way up", crashing, CrashTrial::atATenth);
            forecasts(out, "in each poll from a tenth to nine tenths", crashing, CrashTrial::fromATenth);
            share(out, "Leaks whose crashes were counted right", crashing, CrashTrial::counted);

            List<ShortTrial> leaking =
                    trials(firstSeed, histories, seed -> ShortTrial.run(generator, Plan.LEAKING_TESTS, seed));
            share(out, "Short lives of which every fourth leaks: runs that do not pass", leaking, run -> !run.passes());
            share(out, "  runs that pass, and claim that the leak would have shown", leaking, ShortTrial::overclaims);
            List<ShortTrial> healthy =
                    trials(firstSeed, histories, seed -> ShortTrial.run(generator, Plan.HEALTHY_TESTS, seed));
            share(out, "Healthy short lives that pass", healthy, ShortTrial::passes);

            crashing.stream()
                    .filter(trial -> trial.shareWithin() < 0.9 || !trial.counted())
                    .forEach(trial -> out.printf(
                            Locale.ROOT,
                            "Seed %d, %.0f%%, %s%n",
                            trial.seed(),
                            100 * trial.shareWithin(),
                            trial.note()));
            leaking.stream()
                    .filter(ShortTrial::passes)
                    .forEach(trial -> out.println("Seed " + trial.seed() + ", passed, " + trial.note()));
            healthy.stream()
                    .filter(trial -> !trial.passes())
                    .forEach(trial -> out.println("Seed " + trial.seed() + ", healthy, " + trial.note()));
        }
    }

    /** Each history has the same weight, however many polls its lives have. */
    private static void forecasts(
            PrintWriter out, String when, List<CrashTrial> trials, Function<CrashTrial, List<Double>> errors) {
        double within = trials.stream()
                .map(errors)
                .flatMapToDouble(
                        each -> each.stream().mapToDouble(error -> error <= TOLERANCE ? 1 : 0).average().stream())
                .average()
                .orElse(0);
        double[] all = trials.stream()
                .flatMapToDouble(trial -> errors.apply(trial).stream().mapToDouble(Double::doubleValue))
                .sorted()
                .toArray();
        out.printf(
                Locale.ROOT,
                "Forecasts after a crash, %s: %.1f%% within 25%%; of all %d, the median error is %.1f%% and %d are missing%n",
                when,
                100 * within,
                all.length,
                100 * all[all.length / 2],
                DoubleStream.of(all).filter(Double::isInfinite).count());
    }
}
