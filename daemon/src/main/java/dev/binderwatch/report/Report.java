package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Units;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** One self-contained HTML page. Its size does not grow with the length of the run. */
public final class Report {
    /** A live page asks for its next version once a poll, within these bounds. */
    private static final long MIN_REFRESH_SECONDS = 1;

    private static final long MAX_REFRESH_SECONDS = 15;
    private static final TemplateEngine TEMPLATES = TemplateEngine.createPrecompiled(ContentType.Html);

    private Report() {}

    public static String html(History history, Verdict verdict, boolean live) {
        return html(history, verdict, live, Baselines.NONE, null);
    }

    @API(status = API.Status.INTERNAL)
    public static String html(
            History history, Verdict verdict, boolean live, Baselines baselines, @Nullable Comparison comparison) {
        RunInfo run = history.run();
        long everyPoll = run == null ? MAX_REFRESH_SECONDS : (long) run.intervalSeconds();
        return render(
                "report.jte",
                new Sections(history, verdict, baselines, comparison, null)
                        .page(
                                facts(run, verdict),
                                live
                                        ? Long.valueOf(
                                                Math.max(MIN_REFRESH_SECONDS, Math.min(MAX_REFRESH_SECONDS, everyPoll)))
                                        : null));
    }

    /** The same page for a {@code repeat} that has ended, with charts by round. {@code facts} go into its header. */
    @API(status = API.Status.INTERNAL)
    public static String ofRounds(
            History history, RoundsResult result, Map<String, String> facts, @Nullable Comparison comparison) {
        return render(
                "report.jte",
                new Sections(history, result.verdict(), Baselines.NONE, comparison, result).page(facts, null));
    }

    static String render(String template, Object model) {
        StringOutput output = new StringOutput();
        TEMPLATES.render(template, model, output);
        return output.toString();
    }

    private static Map<String, Object> facts(@Nullable RunInfo run, Verdict verdict) {
        Map<String, Object> facts = new LinkedHashMap<>();
        if (run != null) {
            facts.put("Started", run.started());
            String length = Units.duration(run.secondsUntil(requireNonNullElse(run.aliveAt(), run.started())));
            facts.put(
                    "Length",
                    run.ended() != null ? length : run.aliveAt() != null ? length + ", not ended" : "not ended");
            facts.put("Polled every", Units.duration(run.intervalSeconds()));
        }
        facts.put("Fails on", Names.of(verdict.threshold()));
        if (verdict.outcome() == Verdict.Outcome.PASS) {
            Grounds.slowestLeak(verdict.detectablePerHour(), verdict.detectablePerIteration())
                    .ifPresent(rate -> facts.put("Slowest leak it would have caught", rate));
        }
        return facts;
    }
}
