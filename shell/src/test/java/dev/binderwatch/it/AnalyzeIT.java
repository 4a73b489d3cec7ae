package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.ServicesText;
import dev.binderwatch.text.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyzeIT {
    @TempDir
    Path dir;

    @BeforeEach
    void saveTwoDumps() throws Exception {
        Files.writeString(dir.resolve("before"), ServicesText.withStuckRecords(1));
        Files.writeString(dir.resolve("after"), ServicesText.withStuckRecords(2));
    }

    @Test
    void aDiffIsPrintedAsATableOrAsJson() throws Exception {
        try (Program text = Program.binderwatch(dir, "analyze", "--diff", "before", "after");
                Program json = Program.binderwatch(dir, "analyze", "--diff", "before", "after", "--json")) {
            assertThat(text.output()).containsPattern("record +1 +0 +\\S+ +destroying");
            JsonNode diff = Json.MAPPER.readTree(json.output());
            assertThat(diff.at("/records/0/appeared").asInt()).isEqualTo(1);
            assertThat(diff.at("/counts/0/change").asInt()).isEqualTo(1);
        }
    }

    @Test
    void ninetyDumpsAppendedToOneFileFailAsNinetyFilesDo() throws Exception {
        Path files = Files.createDirectory(dir.resolve("files"));
        for (int i = 0; i < 90; i++) {
            String dump = """
                    Uptime: 1000 Realtime: %d
                    ** MEMINFO in pid 7 [com.demo] **
                     Objects
                       Local Binders: %d  Proxy Binders: 40
                       Death Recipients: 3
                    """.formatted(120_000 * i, 70 + 100 * i);
            Files.writeString(files.resolve(i + ".txt"), dump);
            Files.writeString(dir.resolve("appended"), dump, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        }

        for (String input : List.of("appended", "--series=files")) {
            try (Program program = Program.binderwatch(dir, "analyze", input, "--fail-on", "warning", "--json")) {
                assertThat(program.exit()).isEqualTo(1);
                JsonNode result = Json.MAPPER.readTree(program.out());
                assertThat(result.path("snapshots")).hasSize(90);
                assertThat(result.at("/findings/0/value").asInt()).isEqualTo(8_970);
                assertThat(result.at("/findings/0/rate_per_hour").asInt()).isEqualTo(3_000);
            }
        }
    }

    @Test
    void theFreezersKillFailsOnlyTheAppUnderTest() throws Exception {
        Files.writeString(
                dir.resolve("log"),
                "I/ActivityManager( 1): Killing 7:com.demo/u0a7 (adj 905): Sync transaction while frozen\n");

        try (Program watched =
                        Program.binderwatch(dir, "analyze", "log", "--watch", "com.demo", "--fail-on", "warning");
                Program other = Program.binderwatch(dir, "analyze", "log")) {
            assertThat(watched.exit()).isEqualTo(1);
            assertThat(other.output()).contains("No findings");
        }
    }

    @Test
    void aCrashThatNamesNoAppIsNoAllClear() throws Exception {
        Files.writeString(dir.resolve("crash.txt"), "Too many Binders sent to SYSTEM\n");

        try (Program analyze = Program.binderwatch(dir, "analyze", "crash.txt")) {
            assertThat(analyze.output()).contains("No findings. See the warning above.");
        }
    }

    @Test
    void aDiffNeedsTwoPaths() throws Exception {
        try (Program one = Program.binderwatch(dir, "analyze", "--diff", "before")) {
            assertThat(one.exit()).isEqualTo(2);
            assertThat(one.err()).contains("BEFORE and AFTER");
        }
    }
}
