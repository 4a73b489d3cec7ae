package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs {@code analyze -} on a text, and checks the conditions that {@code reports/README.md} describes. */
public final class Pastes {
    private static final Pattern CONDITION = Pattern.compile("(\\w+)(?:\\[(.+)](?:\\.(\\w+))?)?(!?[=~])(.*)");

    private Pastes() {}

    public static Analysis.Result analyze(String text, String... watched) {
        return analyze(text.getBytes(UTF_8), watched);
    }

    static Analysis.Result analyze(byte[] file, String... watched) {
        Analysis analysis = new Analysis(
                new Rules(Map.of(), List.of(), List.of(), HealthyLoad.UNKNOWN, List.of(watched)),
                Duration.ofSeconds(30),
                new ByteArrayInputStream(file),
                Instant.EPOCH,
                round -> {});
        analysis.add(Path.of("-"));
        return analysis.finish();
    }

    static byte[] resource(String path) throws IOException {
        try (InputStream in = Pastes.class.getResourceAsStream(path)) {
            return in.readAllBytes();
        }
    }

    /** The same for a file that may be refused. */
    static void check(byte[] file, String conditions) {
        Analysis.Result result;
        try {
            result = analyze(file);
        } catch (UserError refused) {
            check(Json.MAPPER.createObjectNode().put("exit", 2).put("stderr", refused.getMessage()), conditions);
            return;
        }
        check(result, conditions);
    }

    static void check(Analysis.Result result, String conditions) {
        JsonNode json = Json.MAPPER.valueToTree(result);
        ObjectNode facts = Json.MAPPER.createObjectNode();
        Stream.of("/snapshots/0", "/findings/0")
                .forEach(part ->
                        json.at(part).properties().forEach(field -> facts.set(field.getKey(), field.getValue())));
        facts.put("exit", 0)
                .put("snapshots", result.snapshots().size())
                .put("findings", result.findings().size())
                .put("stderr", String.join("\n", result.warnings()));
        check(facts, conditions);
    }

    private static void check(JsonNode facts, String conditions) {
        for (String condition : conditions.split("; ", -1)) {
            Matcher parts = CONDITION.matcher(condition);
            assertThat(parts.matches()).as(condition).isTrue();
            JsonNode field = facts.at(Stream.of(parts.group(1), parts.group(2), parts.group(3))
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining("/", "/", "")));
            assertThat(field.isMissingNode()).as("%s in %s", condition, facts).isFalse();
            var value = assertThat(field.asText()).as(condition);
            switch (parts.group(4)) {
                case "=" -> value.isEqualTo(parts.group(5));
                case "!=" -> value.isNotEqualTo(parts.group(5));
                case "~" -> value.contains(parts.group(5));
                default -> value.doesNotContain(parts.group(5));
            }
        }
    }
}
