package dev.binderwatch.repeat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.Count;
import dev.binderwatch.leak.Counts;
import dev.binderwatch.leak.Leak;
import dev.binderwatch.leak.Rise;
import dev.binderwatch.leak.Rises;
import dev.binderwatch.leak.Suspect;
import dev.binderwatch.leak.TableUse;
import dev.binderwatch.leak.Tables;
import dev.binderwatch.text.Units;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Words a leak by what each round leaves, with the rounds that are left until its limit. */
final class RoundFindings {
    private static final int ID_LENGTH = 8;

    private final String device;
    private final RisesByRounds rises;
    private final Tables tables;
    private final @Nullable HeapGrowth heap;

    RoundFindings(String device, RisesByRounds rises, Counts counts, @Nullable HeapGrowth heap) {
        this.device = device;
        this.rises = rises;
        this.tables = new Tables(counts);
        this.heap = heap;
    }

    Finding of(Leak leak, @Nullable Leak cause) {
        RoundTable table = rises.table;
        double perRound = Wording.rounded(leak.rise().objects());
        Optional<Tables.Filling> filling = tables.firstToFill(
                leak.identity(),
                perRound,
                count -> perRound(count) >= Rises.SHARE * perRound,
                count -> rises.of(count.key()).map(Rise::objects).orElse(0.0));
        Optional<TableUse> nearest = filling.map(Tables.Filling::table);
        // Rounded to the digits of a rate first, or a whole number of rounds could come out as one more.
        Optional<Double> roundsLeft =
                filling.map(Tables.Filling::untilFull).map(left -> Math.ceil(Wording.rounded(left)));
        Optional<HeapGrowth> ownHeap =
                Optional.ofNullable(heap).filter(dumped -> dumped.process().equals(leak.holder()));
        String summary = "Each round leaves " + Wording.leftBehind(leak) + ": "
                + Units.number(leak.rise().now()) + " now."
                + leak.activities()
                        .map(series -> " Activities of " + series.process() + " leak along with them, "
                                + Wording.number(rises.perRound(series)) + " a round.")
                        .orElse("")
                + nearest.map(limit -> " " + limit.resource().atLimit(limit.process(), limit.limit()) + ", in about "
                                + Units.count(roundsLeft.orElse(0.0).longValue(), "round") + ".")
                        .orElse("")
                + ownHeap.map(dumped -> inHeap(dumped, leak)).orElse("");
        RoundReading last = table.last();
        return new Finding(
                        id(leak),
                        device,
                        Finding.State.OPEN,
                        leak.kind(),
                        nearest.filter(TableUse::near).isPresent() ? Severity.CRITICAL : Severity.WARNING,
                        leak.holder(),
                        leak.culprit(),
                        leak.subject(),
                        leak.rise().now(),
                        requireNonNull(leak.rise().rate()).perHour(),
                        nearest.map(TableUse::limit).orElse(null),
                        table.roundSeconds()
                                .flatMap(seconds -> roundsLeft.map(rounds -> rounds * seconds))
                                .orElse(null),
                        nearest.map(TableUse::resource).orElse(null),
                        summary,
                        leak.advice(),
                        ownHeap.map(HeapGrowth::files).orElse(List.of()),
                        cause == null ? null : id(cause),
                        leak.allSeries(),
                        last.deviceSeconds(),
                        last.at(),
                        last.at(),
                        last.at(),
                        null)
                .withIterations(perRound, roundsLeft.orElse(null));
    }

    /** The estimate of the global references is a sum of other counters, and is not judged itself. */
    private double perRound(Count count) {
        SeriesKey key = count.key();
        return key.metric() == Metric.ESTIMATED_GLOBAL_REFS
                ? rises.perRound(SeriesKey.of(Metric.LOCAL_BINDERS, key.process()))
                        + rises.perRound(SeriesKey.of(Metric.DEATH_RECIPIENTS, key.process()))
                : rises.perRound(key);
    }

    /** Names what grew in the heap, if that is at least half of the leak; less is some other load. */
    private String inHeap(HeapGrowth dumped, Leak leak) {
        double leaked = leak.rise().objects()
                * rises.judged(leak.rise().series()).series().rounds();
        return dumped.explaining(leak.identity().isAboutProxies() || leak.kind() == Kind.BINDER_CYCLE).stream()
                .filter(change -> 2.0 * change.gain() >= leaked)
                .findFirst()
                .map(change -> " In the heap, " + change.name() + " grew from " + Units.number(change.before()) + " to "
                        + Units.number(change.after()) + ".")
                .orElse("");
    }

    /** The same in every run that finds this leak on this device. */
    private String id(Leak leak) {
        String identity = device + " rounds " + Suspect.idOf(leak);
        return UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)).toString().substring(0, ID_LENGTH);
    }
}
