package dev.binderwatch.repeat;

import dev.binderwatch.status.Verdict;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The answer of {@code repeat --json} and of the API's {@code rounds}. Its JSON form is public. */
public record RoundsResult(List<RoundAnalysis.RoundFinding> findings, Verdict verdict, List<Device> devices) {
    /** What the findings and the verdict leave unsaid about one device; see {@link RoundAnalysis}. */
    public record Device(
            String serial,
            int rounds,
            List<String> notes,
            List<RoundAnalysis.Curve> byRound,
            @Nullable HeapGrowth heap) {}

    public static RoundsResult of(List<RoundAnalysis> analyses, Verdict verdict) {
        return new RoundsResult(
                analyses.stream().flatMap(each -> each.leaks().stream()).toList(),
                verdict,
                analyses.stream()
                        .map(each ->
                                new Device(each.device(), each.rounds(), each.notes(), each.byRound(), each.heap()))
                        .toList());
    }
}
