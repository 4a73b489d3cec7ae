package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A team's way from a night that fails for a new cache to one that passes. */
@Tag("real")
class AcceptIT {
    @TempDir
    Path dir;

    /** Judges eight hours of system_server's meminfo against the folder of baselines, and saves them to that file. */
    private Program night(String saveTo, IntUnaryOperator bindersByMinute) throws IOException {
        Files.writeString(
                dir.resolve("night.txt"),
                IntStream.rangeClosed(0, 48)
                        .mapToObj(dump ->
                                """
                        Uptime: %1$d Realtime: %1$d

                        ** MEMINFO in pid 900 [system] **
                         Objects
                               Local Binders: %2$d        Proxy Binders: 900
                            Death Recipients: 400      OpenSSL Sockets: 0

                        """.formatted(600_000 * (dump + 1), 800 + bindersByMinute.applyAsInt(10 * dump)))
                        .collect(Collectors.joining()));
        return Program.binderwatch(
                dir, "analyze", "night.txt", "--baseline=good", "--save-baseline", saveTo, "--fail-on=warning");
    }

    @Test
    void theCommandThatAFailedNightSuggestsLetsTheNextOnePass() throws Exception {
        Files.createDirectory(dir.resolve("good"));
        IntUnaryOperator cache = minute -> Math.min(400, minute * 400 / 240);
        night("good/monday.json", minute -> 0).output();
        Program failed = night("tonight.json", cache);
        assertThat(failed.exit()).as(failed.out()).isOne();
        assertThat(failed.err()).contains("`binderwatch accept tonight.json --baseline good`");

        assertThat(Program.binderwatch(dir, "accept", "tonight.json", "--baseline", "good")
                        .output())
                .contains("the Local Binders in system_server (+400)");
        assertThat(night("good/tuesday.json", cache).output()).contains("PASS");
    }
}
