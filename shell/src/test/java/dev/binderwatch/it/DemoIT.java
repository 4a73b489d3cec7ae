package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.DemoFleet;
import dev.binderwatch.lab.sim.Leak;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("real")
class DemoIT {
    @Test
    void everyPhoneThatLeaksFailsAndTheHealthyOneDoesNot(@TempDir Path dir) throws Exception {
        try (Program demo = new Program(
                dir,
                Map.of("ANDROID_SERIAL", "a-real-phone"),
                Program.LAUNCHER,
                "demo",
                "--fail-on=warning",
                "--listen=127.0.0.1:0")) {
            Program.eventually(
                    () -> demo.findings().stream()
                            .filter(finding -> finding.severity() != Severity.INFO)
                            .map(finding -> finding.device())
                            .distinct()
                            .count(),
                    devices -> devices >= DemoFleet.MEMBERS.size() - 1);
            demo.process.destroy();

            assertThat(demo.exit()).isEqualTo(1);
            assertThat(demo.err())
                    .containsSubsequence(
                            "system_server holds",
                            "proxy_growth on sim-listeners",
                            "What to do:",
                            "WHAT IS WRONG",
                            " WARN warning ")
                    .doesNotContain(" INFO info ");
            for (DemoFleet.Member member : DemoFleet.MEMBERS) {
                assertThat(demo.err()).contains(member.trouble());
                assertThat(demo.out().contains("fail " + member.serial() + ":"))
                        .as(member.serial())
                        .isEqualTo(member.spec().leak() != Leak.NONE);
            }
        }
    }
}
