package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.baseline.Comparison;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.status.RunInfo;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** One self-contained HTML page. Its size does not grow with the length of the run. */
public final class Report {
    static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

    /** What a finding means for the verdict. */
    private enum Standing {
        COUNTS,
        WITHDRAWN,
        EARLIER;

        /** Saved files have a verdict but no run; a run that could not be stored has neither run nor device. */
        static Standing of(Finding finding, @Nullable RunInfo run, Verdict verdict) {
            boolean seen = run == null ? !verdict.devices().isEmpty() : run.saw(finding);
            return !seen ? EARLIER : finding.withdrawn() ? WITHDRAWN : COUNTS;
        }
    }

    private Report() {}

    public static String html(History history, Verdict verdict, boolean live) {
        return html(history, verdict, live, Baselines.NONE, null);
    }

    @API(status = API.Status.INTERNAL)
    public static String html(
            History history, Verdict verdict, boolean live, Baselines baselines, @Nullable Comparison comparison) {
        List<Finding> findings = history.findings();
        Map<String, DeviceHistory> devices =
                history.devices().stream().collect(Collectors.toMap(DeviceHistory::serial, device -> device));
        List<Page.Device> shown = verdict.devices().stream()
                .filter(judged -> devices.containsKey(judged.serial()))
                .sorted(Comparator.comparing(Verdict.Device::outcome).reversed())
                .map(judged -> DeviceCard.of(requireNonNull(devices.get(judged.serial())), judged, findings, baselines))
                .toList();
        RunInfo run = history.run();
        Map<Standing, List<Finding>> byStanding = findings.stream()
                .filter(finding -> !finding.withdrawn() || finding.severity().reaches(Severity.WARNING))
                .collect(Collectors.groupingBy(finding -> Standing.of(finding, run, verdict)));
        Function<Standing, List<Page.Leak>> leaks =
                standing -> Story.group(byStanding.getOrDefault(standing, List.of())).stream()
                        .map(story ->
                                LeakCard.of(story, devices.get(story.cause().device()), baselines))
                        .toList();
        List<Page.Aside> asides = Stream.of(
                        new Page.Aside(
                                "Withdrawn",
                                "Later readings disproved these warnings, so they do not fail the run.",
                                leaks.apply(Standing.WITHDRAWN)),
                        new Page.Aside(
                                "From earlier runs",
                                "This run did not see these, so they do not count for it.",
                                leaks.apply(Standing.EARLIER)))
                .filter(aside -> !aside.leaks().isEmpty())
                .toList();
        boolean simulated = devices.values().stream()
                .anyMatch(device -> device.status().build() != null
                        && device.status().build().simulated());
        String script = resource(UPLOT + "uPlot.iife.min.js") + resource("report.js");
        String policy = "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + sha256(script) + "'";
        Page page = new Page(
                Names.of(verdict.outcome()),
                Printable.line(verdict.reason()),
                facts(run, verdict),
                simulated,
                live,
                shown,
                leaks.apply(Standing.COUNTS),
                resource(UPLOT + "uPlot.min.css") + resource("report.css"),
                script,
                policy,
                asides);
        return render("report.jte", page, verdict, comparison);
    }

    static String render(String template, Object page, Verdict verdict, @Nullable Comparison comparison) {
        Map<String, Object> parameters =
                new HashMap<>(Map.of("page", page, "unmatched", Grounds.unmatchedKnownIssues(verdict)));
        Optional.ofNullable(comparison).ifPresent(present -> parameters.put("comparison", present));
        StringOutput output = new StringOutput();
        TemplateEngine.createPrecompiled(ContentType.Html).render(template, parameters, output);
        return output.toString();
    }

    private static Map<String, String> facts(@Nullable RunInfo run, Verdict verdict) {
        Map<String, String> facts = new LinkedHashMap<>();
        if (run != null) {
            facts.put("Started", TIME.format(run.started()));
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

    static String resource(String name) {
        try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name), name)) {
            // A browser drops CRs before it hashes a script.
            return new String(in.readAllBytes(), UTF_8).replace("\r", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String sha256(String text) {
        try {
            return Base64.getEncoder()
                    .encodeToString(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
