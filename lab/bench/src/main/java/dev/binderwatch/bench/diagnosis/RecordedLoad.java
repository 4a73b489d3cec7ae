package dev.binderwatch.bench.diagnosis;

import com.google.common.math.Quantiles;
import com.google.common.primitives.Doubles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.interpolation.LinearInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;

/** Healthy load that was recorded elsewhere: CSV files of a time and a value, which become the counters of a phone. */
final class RecordedLoad {
    private static final double DAY = 86_400;

    /** A series must show what happens within a night, and cover all the nights of a phone. */
    private static final double LONGEST_SPACING = 600;

    private static final double LEAST_SECONDS = (NightlyBenchmark.NIGHTS + 1) * DAY;

    /** Each runs from 0 to 1. */
    private final List<PolynomialSplineFunction> recordings = new ArrayList<>();

    /** Takes every CSV file under the folder that is long and dense enough. */
    RecordedLoad(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(each -> each.toString().endsWith(".csv"))
                    .sorted()
                    .toList()) {
                add(Files.readAllLines(file));
            }
        }
        if (recordings.isEmpty()) {
            throw new IOException(folder + " has no CSV file with a value every 10 minutes for 8 days.");
        }
    }

    /** The lowest and highest hundredth are cut off: they are outages, and would set the scale. */
    private void add(List<String> lines) {
        TreeMap<Double, Double> readings = new TreeMap<>();
        lines.stream()
                .skip(1)
                .map(line -> line.replace("\"", "").split(",", -1))
                .forEach(cells -> {
                    if (cells.length > 1 && !cells[1].isBlank()) {
                        LocalDateTime time =
                                LocalDateTime.parse(cells[0].replace(' ', 'T').replace("Z", ""));
                        readings.put((double) time.toEpochSecond(ZoneOffset.UTC), Double.valueOf(cells[1]));
                    }
                });
        double seconds = readings.isEmpty() ? 0 : readings.lastKey() - readings.firstKey();
        if (seconds < LEAST_SECONDS || seconds / readings.size() > LONGEST_SPACING) {
            return;
        }
        double low = Quantiles.percentiles().index(1).compute(readings.values());
        double high = Quantiles.percentiles().index(99).compute(readings.values());
        if (high > low) {
            recordings.add(new LinearInterpolator()
                    .interpolate(
                            Doubles.toArray(readings.keySet()),
                            readings.values().stream()
                                    .mapToDouble(value -> Doubles.constrainToRange((value - low) / (high - low), 0, 1))
                                    .toArray()));
        }
    }

    int size() {
        return recordings.size();
    }

    /** Each counter follows one recording, from the same hour of one day after another, and is as large as a generator's cache. */
    Workload workload(Dice dice, int night) {
        return (base, chance, size, garbage) -> {
            PolynomialSplineFunction recording = dice.pick(recordings);
            double[] times = recording.getKnots();
            double last = times[times.length - 1];
            double start = dice.between(times[0], last - NightlyBenchmark.NIGHTS * DAY) + night * DAY;
            double height = dice.scale(100, 1_000) * size;
            return IntStream.range(0, Shapes.POLLS)
                    .map(poll ->
                            base + (int) (height * recording.value(Math.min(last, start + poll * Shapes.POLL_SECONDS))))
                    .toArray();
        };
    }
}
