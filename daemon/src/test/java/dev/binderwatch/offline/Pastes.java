package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.text.Json;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs {@code analyze -} on a text, and checks the conditions that {@code reports/README.md} describes. */
public final class Pastes {
    private static final Pattern CONDITION = Pattern.compile("(\\w+)(?:\\[(.+)])?(!?[=~])(.*)");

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

    static void check(Analysis.Result result, String conditions) {
        JsonNode json = Json.MAPPER.valueToTree(result);
        for (String condition : conditions.split("; ", -1)) {
            Matcher parts = CONDITION.matcher(condition);
            assertThat(parts.matches()).as(condition).isTrue();
            JsonNode field = parts.group(2) == null
                    ? json.path("findings").path(0).path(parts.group(1))
                    : json.path("snapshots").path(0).path(parts.group(1)).path(parts.group(2));
            assertThat(field.isMissingNode()).as("%s in %s", condition, json).isFalse();
            var value = assertThat(field.asText()).as(condition);
            switch (parts.group(3)) {
                case "=" -> value.isEqualTo(parts.group(4));
                case "!=" -> value.isNotEqualTo(parts.group(4));
                case "~" -> value.contains(parts.group(4));
                default -> value.doesNotContain(parts.group(4));
            }
        }
    }
}
