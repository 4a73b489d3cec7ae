package dev.binderwatch.repeat;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.detect.readings.Tracks;
import dev.binderwatch.finding.Readings;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.growth.Series;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Puts what the rounds showed into the form that the test by time gives, so that both share one blame and one forecast. */
final class RoundTracks {
    private RoundTracks() {}

    /** The device after the last round. A series that grows is the line that was fitted to it, free of its noise. */
    static Observation observe(RoundTable table, List<Growing> growing, Rules rules) {
        double roundSeconds = table.roundSeconds().orElse(1.0);
        double end = roundSeconds * table.rounds();
        Identities identities = new Identities();
        Snapshot snapshot = Snapshot.EMPTY;
        Map<SeriesKey, Series> read = new TreeMap<>();
        for (int round = 0; round <= table.rounds(); round++) {
            RoundReading reading = table.readings().get(round);
            snapshot = Snapshot.builder()
                    .buildInfo(reading.build())
                    .processes(
                            reading.processes().isEmpty()
                                    ? null
                                    : ProcessTable.of(
                                            List.copyOf(reading.processes().values())))
                    .build();
            identities.learn(snapshot, round * roundSeconds);
            for (RoundReading.Count count : reading.counts()) {
                read.computeIfAbsent(count.key(), unused -> new Series()).add(round * roundSeconds, count.value());
            }
        }
        Map<SeriesKey, Integer> last = table.last().counts().stream()
                .collect(Collectors.toMap(RoundReading.Count::key, RoundReading.Count::value, Math::max));
        Map<SeriesKey, Track> tracks = new TreeMap<>();
        last.keySet().forEach(key -> tracks.put(key, Track.of(key, requireNonNull(read.get(key)), null)));
        for (Growing each : growing) {
            Climb climb = each.asClimb(table.rounds(), roundSeconds);
            Series line = new Series();
            line.add(0, climb.baseline());
            line.add(end, climb.floor());
            tracks.put(each.key(), Track.of(each.key(), line, each.leaks() ? climb : null));
        }
        return new Observation(
                snapshot,
                end,
                new Readings(table.last().complete(), last, Set.of()),
                List.of(),
                Tracks.of(tracks.values(), table.last().complete(), end),
                identities,
                new Limits(rules, identities.build()));
    }
}
