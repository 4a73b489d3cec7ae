package dev.binderwatch.terminal;

import dev.binderwatch.report.Grounds;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.text.Names;
import dev.binderwatch.view.Summary;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;

/** A verdict, and what it rests on, as people read it. */
public final class VerdictText {
    private static final int NAME_WIDTH = 16;

    /** Of more devices than this, those that passed or failed are only named. */
    private static final int MAX_LISTED = 12;

    private VerdictText() {}

    /** The bugs first, if there are any. */
    @API(status = API.Status.INTERNAL)
    public static void print(Screen screen, Summary summary, Verdict verdict) {
        if (!summary.bugs().isEmpty()) {
            SummaryText.print(screen, summary);
            screen.blank();
        }
        print(screen, verdict);
    }

    public static void print(Screen screen, Verdict verdict) {
        List<String> reasons = Grounds.reasons(verdict);
        screen.wrapped(style(verdict.outcome()), "", verdict.outcome() + ": " + reasons.get(0));
        reasons.stream().skip(1).forEach(reason -> screen.wrapped(Style.BOLD, "  ", reason));
        int devices = verdict.devices().size();
        Map<String, List<String>> serialsByLine = new LinkedHashMap<>();
        for (Verdict.Device device : verdict.devices()) {
            List<String> lines = devices > MAX_LISTED ? Grounds.withoutFigures(device) : Grounds.brief(device);
            lines.forEach(line -> serialsByLine
                    .computeIfAbsent(line, unused -> new ArrayList<>())
                    .add(device.serial()));
        }
        if (devices > MAX_LISTED) {
            printFleet(screen, verdict);
        } else if (devices > 1) {
            verdict.devices().forEach(device -> printOwn(screen, device, serialsByLine));
        }
        serialsByLine.forEach((line, serials) -> {
            if (devices == 1) {
                screen.wrapped(Style.DIM, "  ", line);
            } else if (serials.size() > 1) {
                screen.wrapped(Style.DIM, "  ", "(" + serials.size() + " of " + devices + " devices) " + line);
            } else if (devices > MAX_LISTED) {
                screen.wrapped(Style.DIM, "  ", "(" + serials.get(0) + ") " + line);
            }
        });
        Grounds.unmatchedKnownIssues(verdict).forEach(line -> screen.wrapped(Style.YELLOW, "  ", line));
    }

    /** The summary says why devices failed. Only an inconclusive one needs a line of its own, for what to mend. */
    private static void printFleet(Screen screen, Verdict verdict) {
        for (Verdict.Outcome outcome : List.of(Verdict.Outcome.FAIL, Verdict.Outcome.PASS)) {
            List<String> serials = verdict.devices().stream()
                    .filter(device -> device.outcome() == outcome)
                    .map(Verdict.Device::serial)
                    .toList();
            if (!serials.isEmpty()) {
                screen.wrapped(Style.PLAIN, "  " + Names.of(outcome) + " ", String.join(", ", serials));
            }
        }
        verdict.devices().stream()
                .filter(device -> device.outcome() == Verdict.Outcome.INCONCLUSIVE)
                .forEach(device -> printOwn(screen, device, Map.of()));
        Grounds.worstFigures(verdict).forEach(line -> screen.wrapped(Style.DIM, "  ", line));
    }

    /** What several devices have in common is printed once, after them. */
    private static void printOwn(Screen screen, Verdict.Device device, Map<String, List<String>> serialsByLine) {
        screen.wrapped(Style.PLAIN, "  ", Names.of(device.outcome()) + " " + device.serial() + ": " + device.reason());
        serialsByLine.forEach((line, serials) -> {
            if (serials.equals(List.of(device.serial()))) {
                screen.wrapped(Style.DIM, "    ", line);
            }
        });
    }

    /** What a run would cover, going by the one poll that {@code doctor} takes. */
    public static void coverage(Screen screen, List<Cover> coverage) {
        if (!coverage.isEmpty()) {
            screen.line("A run would see:");
        }
        for (Cover cover : coverage) {
            String lead = "  " + cover.name()
                    + " ".repeat(Math.max(1, NAME_WIDTH - cover.name().length()));
            switch (cover.state()) {
                case COVERED -> screen.wrapped(Style.GREEN, lead, "covered by " + String.join(", ", cover.sources()));
                case UNSEEN -> screen.wrapped(Style.RED, lead, "unseen, so a run is inconclusive: " + cover.why());
                case NOT_COVERED -> screen.wrapped(Style.YELLOW, lead, cover.describe());
            }
        }
    }

    @API(status = API.Status.INTERNAL)
    public static Style style(Verdict.Outcome outcome) {
        return switch (outcome) {
            case PASS -> Style.GREEN;
            case INCONCLUSIVE -> Style.YELLOW;
            case FAIL -> Style.RED;
        };
    }
}
