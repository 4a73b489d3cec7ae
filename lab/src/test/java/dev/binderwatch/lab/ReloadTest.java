package dev.binderwatch.lab;

import static dev.binderwatch.lab.RestartedDaemon.eventually;
import static dev.binderwatch.status.Verdict.Outcome.FAIL;
import static dev.binderwatch.status.Verdict.Outcome.INCONCLUSIVE;
import static dev.binderwatch.status.Verdict.Outcome.PASS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.run.RunOptions;
import dev.binderwatch.status.Cover;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** After a reload, a run has the verdict of one that always had those rules. */
class ReloadTest {
    @TempDir
    Path dir;

    private RestartedDaemon lab(Leak leak) throws Exception {
        return new RestartedDaemon(
                dir, Map.of("phone", new SteppedClock(120).drive(Spec.of(34, Spec.Root.NONE, leak, 400))));
    }

    @Test
    void aLeakThatHasFailedTheRunIsExcusedAndCountsAgainAsTheFileSays() throws Exception {
        try (RestartedDaemon lab = lab(Leak.LISTENERS)) {
            lab.start(false);
            eventually(() -> lab.judged("phone").failing().stream()
                    .anyMatch(finding -> finding.causeId() == null && Leak.LISTENERS.app.equals(finding.culprit())));
            // The rules apply also to a device that is not being polled.
            lab.adb.plug("phone", null);
            eventually(() -> lab.status("phone").observed().problem() != null);
            Finding leak = lab.judged("phone").failing().get(0);

            lab.configure("known: [{signature: " + leak.signature() + ", bug: BUG-1, max_per_hour: 900}]");
            assertThat(lab.daemon.reload().summary()).contains("0 ignore rules, 1 known issue");
            assertThat(lab.judged("phone").failing()).isEmpty();
            assertThat(lab.judged("phone").known()).extracting(Finding::id).contains(leak.id());

            lab.configure("known: [{signature: " + leak.signature() + ", bug: BUG-1, max_per_hour: 100}]");
            lab.daemon.reload();
            assertThat(lab.judged("phone").outcome()).as("over its budget").isEqualTo(FAIL);

            lab.configure("ignore: [{signature: " + leak.signature() + "}]");
            lab.daemon.reload();
            assertThat(lab.judged("phone").failing()).isEmpty();
            assertThat(lab.judged("phone").ignored()).extracting(Finding::id).contains(leak.id());

            lab.configure("known: [{process: a, bug: BUG-2}]\nignore: [{proces: b}]");
            assertThatThrownBy(lab.daemon::reload)
                    .isInstanceOf(UserError.class)
                    .hasMessageContainingAll("line 4", "Did you mean 'process'?", "Nothing was changed.");
            assertThat(lab.judged("phone").failing()).isEmpty();
            assertThat(lab.daemon.verdict().unmatchedKnownIssues()).isEmpty();

            lab.configure("");
            lab.daemon.reload();
            assertThat(lab.judged("phone").failing()).extracting(Finding::id).contains(leak.id());
        }
    }

    @Test
    void correctingAMisspeltProcessLetsTheRunPass() throws Exception {
        try (RestartedDaemon lab = lab(Leak.NONE)) {
            lab.configure("watch: [com.example.ntoes]");
            lab.start(false);
            lab.awaitPolls("phone", 8);
            assertThat(lab.judged("phone").outcome()).isEqualTo(INCONCLUSIVE);
            lab.configure("watch: [com.example.notes]");
            assertThat(lab.daemon.reload().watch()).containsExactly("com.example.notes");
            lab.awaitOutcome("phone", PASS);
            assertThat(lab.judged("phone").coverage())
                    .filteredOn(cover -> cover.type() == Cover.Type.PROCESS)
                    .extracting(Cover::name)
                    .containsExactly("com.example.notes");
        }
    }

    @Test
    void aDaemonWithoutAConfigFileSaysSo() throws Exception {
        try (RestartedDaemon lab = new RestartedDaemon(dir, Map.of())) {
            lab.start(new RunOptions(null, null, null, false, false, null));
            assertThatThrownBy(lab.daemon::reload).hasMessageContaining("without --config");
        }
    }
}
