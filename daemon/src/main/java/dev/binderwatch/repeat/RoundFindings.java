package dev.binderwatch.repeat;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.counter.Advice;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes each leak as the finding that every other part of binderwatch knows. */
final class RoundFindings {
    private static final int ID_LENGTH = 8;

    private final String device;
    private final RoundTable table;
    private final Observation seen;
    private final @Nullable HeapGrowth heap;

    RoundFindings(String device, RoundTable table, Observation seen, @Nullable HeapGrowth heap) {
        this.device = device;
        this.table = table;
        this.seen = seen;
        this.heap = heap;
    }

    Finding of(Suspect leak) {
        double perRound = Wording.rounded(leak.main.perRound());
        int value = leak.main.series().last().value();
        Optional<Double> roundSeconds = table.roundSeconds();
        Claim claim = leak.claim();
        claim.ratePerHour = perRound * 3_600 / roundSeconds.orElse(1.0);
        claim.since = 0.0;
        Optional<Forecast> nearest = Optional.ofNullable(Forecast.of(claim, seen));
        Resource resource = nearest.map(Forecast::resource).orElse(null);
        // Rounded to the digits of a rate first, or a whole number of rounds could come out as one more.
        Optional<Double> roundsLeft = nearest.map(Forecast::seconds)
                .map(seconds -> Math.ceil(Wording.rounded(seconds / roundSeconds.orElse(1.0))));
        Optional<HeapGrowth> ownHeap =
                Optional.ofNullable(heap).filter(dumped -> dumped.process().equals(leak.holder()));
        String summary = "Each round leaves " + Wording.leftBehind(leak) + ": " + Units.number(value) + " now."
                + nearest.map(limit -> " " + limit.resource().atLimit(limit.process(), limit.limit()) + ", in about "
                                + Units.count(roundsLeft.orElse(0.0).longValue(), "round") + ".")
                        .orElse("")
                + ownHeap.map(dumped -> inHeap(dumped, leak)).orElse("");
        Instant at = table.last().at();
        Finding finding = new Finding(
                id(leak),
                device,
                Finding.State.OPEN,
                leak.kind,
                nearest.filter(limit -> limit.used() >= limit.limit() * Limits.NEAR)
                                .isPresent()
                        ? Severity.CRITICAL
                        : Severity.WARNING,
                leak.holder(),
                leak.culprit,
                leak.subject,
                value,
                roundSeconds.map(seconds -> perRound * 3_600 / seconds).orElse(null),
                nearest.map(Forecast::limit).orElse(null),
                roundSeconds
                        .flatMap(seconds -> roundsLeft.map(rounds -> rounds * seconds))
                        .orElse(null),
                resource,
                summary,
                advice(leak, resource),
                ownHeap.map(HeapGrowth::files).orElse(List.of()),
                leak.cause == null ? null : id(leak.root()),
                List.copyOf(leak.series),
                table.last().deviceSeconds(),
                at,
                at,
                at,
                null);
        return finding.withIterations(perRound, roundsLeft.orElse(null));
    }

    private static String advice(Suspect leak, @Nullable Resource resource) {
        return Counters.registry(leak.main.key()).map(Registry::advice).orElseGet(() -> Advice.of(
                        leak.kind, leak.holder(), leak.culprit, resource)
                .replace("`heap " + leak.holder() + "` in the shell", "`repeat --heap " + leak.holder() + "`"));
    }

    /** Names what grew in the heap, if that is at least half of the leak; less is some other load. */
    private static String inHeap(HeapGrowth heap, Suspect leak) {
        double leaked = leak.main.perRound() * leak.main.series().rounds();
        return heap.explaining(leak.holdsProxies()).stream()
                .filter(change -> 2.0 * change.gain() >= leaked)
                .findFirst()
                .map(change -> " In the heap, " + change.name() + " grew from " + Units.number(change.before()) + " to "
                        + Units.number(change.after()) + ".")
                .orElse("");
    }

    /** The same in every run that finds this leak on this device. */
    private String id(Suspect leak) {
        String identity = device + " rounds " + leak.kind + " " + leak.main.key();
        return UUID.nameUUIDFromBytes(identity.getBytes(UTF_8)).toString().substring(0, ID_LENGTH);
    }
}
