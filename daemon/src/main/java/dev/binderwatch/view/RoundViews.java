package dev.binderwatch.view;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.binderwatch.counter.Abilities;
import dev.binderwatch.counter.Advice;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.repeat.RoundAnalysis;
import dev.binderwatch.repeat.RoundReading;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.judge.Criteria;
import dev.binderwatch.status.judge.VerdictJudge;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Marks that repeat a name, analysed as the rounds of {@code repeat} are. */
final class RoundViews {
    /** Each reading is unpacked into memory, and more than these add nothing to a verdict. */
    private static final int MAX_READINGS = 201;

    private RoundViews() {}

    static RoundsResult rounds(Question question) {
        DeviceHistory device = question.device();
        RunInfo run = question.history().run();
        List<Event> marks = marksInQuestion(question, run);
        String name = requireNonNullElseGet(question.optional("name"), () -> latestRepeated(marks));
        List<Event> named =
                marks.stream().filter(mark -> mark.text().equals(name)).toList();
        if (named.isEmpty()) {
            throw new NotFound("There is no mark '" + name + "' in this run."
                    + Names.suggestion(
                            name, marks.stream().map(Event::text).distinct().toList()));
        }
        int warmup = warmup(question, run);
        Rules rules = run == null || run.settings() == null ? question.rules() : run.rules();
        List<RoundReading> readings = named.stream()
                .skip(Math.max(warmup, named.size() - MAX_READINGS))
                .flatMap(mark -> Stream.ofNullable(device.readingOf(mark)))
                .toList();
        RoundAnalysis counted = RoundAnalysis.of(
                device.serial(), readings, new RoundAnalysis.Settings(warmup, rules, Chart::title), null);
        // The verdict of `repeat` also covers its command, its coverage and its heap dumps.
        boolean asRepeatJudged = run != null
                && run.byRounds()
                && device.inLatestRun()
                && Stream.of("warmup", "since").allMatch(parameter -> question.optional(parameter) == null);
        List<Finding> stored = asRepeatJudged ? question.history().findings() : List.of();
        RoundAnalysis analysis = counted.with(
                        counted.leaks().stream()
                                .map(leak -> new RoundAnalysis.RoundFinding(
                                        withNextSteps(leak.finding(), stored, device),
                                        leak.survivors(),
                                        leak.byRound()))
                                .toList(),
                        List.of())
                .withIncidents(seenBetween(question, named.get(0), named.get(named.size() - 1)));
        if (asRepeatJudged) {
            return RoundsResult.of(List.of(analysis), Views.verdict(question));
        }
        Criteria criteria = run == null ? Criteria.of(null) : run.criteria().withoutDetect();
        return RoundsResult.of(List.of(analysis), VerdictJudge.judge(criteria, List.of(analysis.seen()), null));
    }

    /** What {@code repeat} stored of a finding also has its call sites, and the exact command to run next. */
    private static Finding withNextSteps(Finding counted, List<Finding> stored, DeviceHistory device) {
        return stored.stream()
                .filter(finding -> finding.id().equals(counted.id()))
                .findFirst()
                .orElseGet(() ->
                        Advice.forPhone(counted, Abilities.of(device.status().build())));
    }

    private static List<Finding> seenBetween(Question question, Event first, Event last) {
        return question.history().findings().stream()
                .filter(finding -> finding.device().equals(first.device())
                        && !finding.lastSeenAt().isBefore(first.at())
                        && !finding.openedAt().isAfter(last.at()))
                .toList();
    }

    /** Those of the latest run, since an earlier one may have tested other software; or those from {@code since} on. */
    private static List<Event> marksInQuestion(Question question, @Nullable RunInfo run) {
        boolean since = question.optional("since") != null;
        double from = question.since();
        return question.device().marks().stream()
                .filter(mark -> since
                        ? mark.deviceSeconds() >= from
                        : run == null || !mark.at().isBefore(run.started()))
                .toList();
    }

    private static String latestRepeated(List<Event> marks) {
        Set<String> seen = new HashSet<>();
        String latest = null;
        for (Event mark : marks) {
            latest = seen.add(mark.text()) ? latest : mark.text();
        }
        if (latest == null) {
            throw new NotFound("No mark repeats its name yet. Set one with the same name after each round.");
        }
        return latest;
    }

    private static int warmup(Question question, @Nullable RunInfo run) {
        String text = question.optional("warmup");
        if (text != null && !text.matches("[0-9]{1,6}")) {
            throw new UserError("'" + text + "' is not a number of warm-up rounds. Give a whole number from 0.");
        }
        Integer ofRun =
                run == null || run.settings() == null ? null : run.settings().warmup();
        return text == null ? requireNonNullElse(ofRun, RoundAnalysis.DEFAULT_WARMUP) : Integer.parseInt(text);
    }
}
