package dev.binderwatch.shell;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.report.BugText;
import dev.binderwatch.report.Grounds;
import dev.binderwatch.status.Climbs;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.terminal.DiffText;
import dev.binderwatch.terminal.FindingText;
import dev.binderwatch.terminal.HeapText;
import dev.binderwatch.terminal.Plots;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Screen.Style;
import dev.binderwatch.terminal.SummaryText;
import dev.binderwatch.terminal.Table;
import dev.binderwatch.terminal.Table.Cell;
import dev.binderwatch.terminal.VerdictText;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Summary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The API's answers as tables. */
final class Answers {

    private Answers() {}

    static <T> T as(JsonNode json, Class<T> type) {
        return Json.MAPPER.convertValue(json, type);
    }

    static List<Finding> findingsIn(JsonNode array) {
        return List.of(as(array, Finding[].class));
    }

    private static @Nullable String text(JsonNode row, String field) {
        return row.hasNonNull(field) ? row.get(field).asText() : null;
    }

    private static @Nullable Long number(JsonNode row, String field) {
        return row.hasNonNull(field) ? Long.valueOf(row.get(field).asLong()) : null;
    }

    private static @Nullable String duration(JsonNode row, String field, String suffix) {
        return row.hasNonNull(field) ? Units.duration(row.get(field).asDouble()) + suffix : null;
    }

    static void devices(Screen screen, JsonNode answer) {
        Table table = new Table(
                "DEVICE",
                "STATE",
                "VERDICT",
                "ACCESS",
                "ANDROID",
                ">LAST POLL",
                ">WATCHED",
                ">FINDINGS",
                "WORST FINDING",
                "BUILD",
                "MODEL");
        for (JsonNode device : answer.path("devices")) {
            String state = device.path("state").asText();
            table.row(
                    text(device, "serial"),
                    new Cell(state, state.equals("online") ? Style.GREEN : Style.YELLOW),
                    device.hasNonNull("verdict")
                            ? new Cell(
                                    device.get("verdict").asText(),
                                    VerdictText.style(as(device.get("verdict"), Verdict.Outcome.class)))
                            : null,
                    text(device, "access"),
                    text(device.path("build"), "release"),
                    requireNonNullElse(duration(device, "last_sample_age_seconds", " ago"), "never"),
                    Units.percent(device.path("coverage").asDouble()),
                    number(device, "open_findings"),
                    device.hasNonNull("worst_finding") ? worstFinding(device.get("worst_finding")) : null,
                    device.path("build").hasNonNull("id")
                            ? BugText.shortName(device.at("/build/id").asText())
                            : null,
                    text(device.path("build"), "model"));
        }
        table.print(screen, "No device has been seen. `binderwatch doctor` shows what adb sees.");
    }

    private static Cell worstFinding(JsonNode finding) {
        return new Cell(
                text(finding, "id") + " " + text(finding, "kind"),
                Style.of(as(finding.path("severity"), Severity.class)));
    }

    static void summary(Screen screen, JsonNode answer, String ifEmpty) {
        Summary summary = as(answer, Summary.class);
        if (summary.bugs().isEmpty()) {
            screen.note(ifEmpty);
        } else {
            SummaryText.print(screen, summary);
        }
    }

    static void findings(Screen screen, JsonNode answer) {
        FindingText.stories(screen, findingsIn(answer.path("findings")), false);
    }

    /** The reason names only one undecided rise. */
    static void verdict(Screen screen, JsonNode summary, JsonNode answer) {
        Verdict verdict = as(answer, Verdict.class);
        VerdictText.print(screen, as(summary, Summary.class), verdict);
        Table rises = new Table("DEVICE", "UNDECIDED RISE", "");
        verdict.devices().stream().filter(Verdict.Device::awaitsAClimb).forEach(device -> device.undecided()
                .forEach(rise -> rises.row(device.serial(), Climbs.describe(rise), Grounds.needs(rise))));
        if (verdict.devices().stream().anyMatch(Verdict.Device::awaitsAClimb)) {
            screen.blank();
            rises.print(screen, "");
        }
    }

    static void explanation(Screen screen, JsonNode answer) {
        Finding cause = answer.hasNonNull("cause") ? as(answer.get("cause"), Finding.class) : null;
        FindingText.explain(
                screen,
                as(answer.path("finding"), Finding.class),
                cause,
                findingsIn(answer.path("consequences")),
                () -> {
                    if (answer.path("charts").has(0)) {
                        Plots.chart(screen, answer.path("charts").get(0));
                        screen.blank();
                    }
                });
    }

    private static void counts(Screen screen, String name, String figure, JsonNode rows) {
        Table table = new Table(name, "", ">" + figure, ">GROWTH", ">TREND");
        rows.forEach(row -> table.row(
                text(row, "name"),
                row.path("detail").asText(""),
                number(row, "value"),
                DiffText.change(row.path("growth").asInt()),
                new Cell(Plots.spark(row.path("spark")), Style.BLUE)));
        table.print(screen, "None.");
    }

    static void top(Screen screen, JsonNode answer) {
        counts(screen, "NAME", answer.path("metric").asText().toUpperCase(Locale.ROOT), answer.path("processes"));
    }

    static void relations(Screen screen, JsonNode answer, String other) {
        counts(screen, other, "REFS", answer.path("rows"));
        if (answer.path("basis").asText().equals("uid")) {
            screen.note("Without root, only system_server's proxies are known, by the uid that sent them.");
        }
    }

    static void proxies(Screen screen, JsonNode answer) {
        counts(screen, "SENDER", "PROXIES", answer.path("uids"));
        screen.blank();
        if (answer.path("interfaces").isEmpty()) {
            screen.note("Android lists proxies by interface from version 10.");
        } else {
            counts(screen, "INTERFACE", "PROXIES", answer.path("interfaces"));
        }
    }

    static void registries(Screen screen, JsonNode answer) {
        for (JsonNode registry : answer.path("registries")) {
            boolean calls = registry.path("calls").asBoolean();
            screen.heading(registry.path("registry").asText() + ": "
                    + Units.number(registry.path("total").asLong()) + (calls ? " calls since boot" : " in all"));
            counts(screen, "APP", calls ? "CALLS" : "ENTRIES", registry.path("rows"));
            screen.blank();
        }
    }

    static void globals(Screen screen, JsonNode answer) {
        Table table = new Table("TABLE", "METHOD", ">COUNT", ">LIMIT", ">ROOM LEFT", ">FULL IN");
        for (JsonNode row : answer.path("tables")) {
            Long limit = number(row, "limit");
            table.row(
                    text(row, "table"),
                    text(row, "method"),
                    number(row, "value"),
                    limit,
                    limit == null
                            ? null
                            : Long.valueOf(limit - row.path("value").asLong()),
                    duration(row, "seconds_to_limit", ""));
        }
        table.print(screen, "No count has been read.");
        screen.line(answer.path("binder_counts")
                .propertyStream()
                .map(count -> count.getKey().replace('_', ' ') + " "
                        + Units.number(count.getValue().asLong()))
                .collect(Collectors.joining(", ")));
        if (answer.hasNonNull("classes")) {
            screen.blank();
            screen.heading("By class, from the last "
                    + answer.path("classes").path("source").asText());
            HeapText.classes(
                    screen,
                    answer.path("classes")
                            .path("counts")
                            .propertyStream()
                            .collect(Collectors.toMap(
                                    Map.Entry::getKey,
                                    count -> count.getValue().asInt(),
                                    (a, b) -> a,
                                    LinkedHashMap::new)));
        } else {
            boolean measured = answer.path("tables").findValuesAsText("method").contains("measured");
            screen.note((measured ? "" : "An estimate counts Binder objects only, so it is too low. ") + "`heap "
                    + answer.path("process").asText() + "` gives the classes.");
        }
    }

    static void services(Screen screen, JsonNode answer) {
        Table table = new Table("SERVICE", "CHANGE", ">CHANGES", "INTERFACE");
        for (JsonNode row : answer.path("services")) {
            boolean present = row.path("present").asBoolean();
            String ago = duration(row, "changed_seconds_ago", " ago");
            table.row(
                    text(row, "name"),
                    new Cell(
                            ago == null ? "" : (present ? "came " : "went ") + ago,
                            present ? Style.GREEN : Style.YELLOW),
                    ago == null ? "" : number(row, "changes"),
                    text(row, "descriptor"));
        }
        table.print(screen, "No such service.");
    }

    static void records(Screen screen, JsonNode answer) {
        Table table = new Table(">COUNT", "STATE", "COMPONENT", "PROCESS", ">OLDEST", ">APP=NULL");
        for (JsonNode row : answer.path("records")) {
            boolean destroying = row.path("state").asText().equals("destroying");
            table.row(
                    number(row, "count"),
                    new Cell(row.path("state").asText(), destroying ? Style.YELLOW : Style.PLAIN),
                    text(row, "component"),
                    text(row, "process"),
                    duration(row, "oldest_seconds", ""),
                    destroying ? number(row, "without_app") : null);
        }
        table.print(screen, "No such record.");
        rest(screen, answer, "records");
    }

    static void connections(Screen screen, JsonNode answer) {
        Table table = new Table(">COUNT", "CLIENT", "SERVICE", ">CONNECTION OBJECTS", ">DEAD");
        answer.path("connections")
                .forEach(row -> table.row(
                        number(row, "count"),
                        text(row, "client"),
                        text(row, "component"),
                        number(row, "connection_objects"),
                        number(row, "dead")));
        table.print(screen, "No such connection.");
        rest(screen, answer, "connections");
    }

    private static void rest(Screen screen, JsonNode answer, String field) {
        int hidden = answer.path("total").asInt()
                - answer.path(field)
                        .valueStream()
                        .mapToInt(row -> row.path("count").asInt())
                        .sum();
        if (hidden > 0) {
            screen.note("And " + Units.number(hidden) + " more; narrow them with a filter, or raise --limit.");
        }
    }

    static void events(Screen screen, JsonNode answer) {
        Table table = new Table("TIME (UTC)", "EVENT", "");
        answer.path("events")
                .forEach(event -> table.row(
                        event.path("at").asText().replaceFirst("T(.{8}).*", " $1"),
                        text(event, "type"),
                        text(event, "text")));
        table.print(screen, "No events.");
    }
}
