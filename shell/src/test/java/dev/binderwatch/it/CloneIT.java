package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the README promises a newcomer. It builds the last commit, not the working tree. */
@Tag("real")
class CloneIT {
    @TempDir
    Path dir;

    @Test
    void aFreshCloneBuildsItselfAndRunsTheDemo() throws Exception {
        Program.start(dir, "git", "clone", "--quiet", Program.CHECKOUT.toUri(), "a clone")
                .output();
        try (Program demo = Program.start(dir, dir.resolve("a clone/binderwatch"), "demo", "--listen", "127.0.0.1:0")) {
            await().atMost(Duration.ofMinutes(5))
                    .until(() -> !demo.process.isAlive() || demo.err().contains("warning stuck_destroying"));

            assertThat(demo.err()).startsWith("Building binderwatch").contains("warning stuck_destroying");
        }
    }
}
