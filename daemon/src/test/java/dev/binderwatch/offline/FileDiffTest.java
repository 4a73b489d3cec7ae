package dev.binderwatch.offline;

import static dev.binderwatch.Texts.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.snapshot.SnapshotDiff.Change;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.Diff;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileDiffTest {
    @TempDir
    Path dir;

    private FilePair pair(String before, String after) throws IOException {
        return FilePair.read(
                Files.writeString(dir.resolve("before"), before),
                Files.writeString(dir.resolve("after"), after),
                InputStream.nullInputStream());
    }

    private List<String> counts(String before, String after) throws IOException {
        return Diff.of(pair(before, after)).counts().stream()
                .map(count -> count.title() + " " + count.before() + ">" + count.after())
                .toList();
    }

    private static String bugreport(String time, int minutesUp) {
        return "== dumpstate: 2025-02-03 " + time + "\nUptime: up 0 weeks, 0 days, 0 hours, " + minutesUp
                + " minutes\n------ DUMPSYS (dumpsys) ------\n" + sample("services");
    }

    @Test
    void oneRecordLeftBehindShows() throws IOException {
        String heading = "  Destroying services:\n";
        String record = """
                  * Destroy ServiceRecord{77 u0 com.demo/.Left}
                    app=null
                    createTime=-4s1ms startingBgTimeout=--
                    destroying=true destroyTime=-1s0ms
                """;
        Diff diff = Diff.of(pair(sample("services"), sample("services").replace(heading, heading + record)));

        assertThat(diff.lists().records()).containsExactly(new Change("com.demo/.Left", "destroying", 1, 0));
        assertThat(diff.lists().connections()).isEmpty();
        assertThat(diff.lists().processes()).isNull();
        assertThat(diff.counts()).hasSize(2).allMatch(count -> count.change() == 1);
        assertThat(diff.seconds()).isNull();
    }

    @Test
    void whatAWholeListLacksIsZero() throws IOException {
        assertThat(counts(
                        sample("proxies"),
                        sample("proxies").replace("1041", "1042").replace("x4100", "x4000")))
                .containsExactly(
                        "the proxies of com.demo.IListener in system_server 4100>4000",
                        "uid 1041's proxies in system_server 9>0",
                        "uid 1042's proxies in system_server 0>9");
    }

    @Test
    void aDumpThatOnlyOneSideHasIsNoChange() throws IOException {
        assertThat(counts(sample("proxies") + sample("services"), sample("services") + sample("meminfo")))
                .isEmpty();
    }

    @Test
    void aCutDumpIsNotCompared() {
        String cut = sample("services").substring(0, sample("services").indexOf("destroyTime=-1d0"));

        assertThatThrownBy(() -> counts(sample("services"), cut))
                .isInstanceOf(UserError.class)
                .hasMessageContaining("no whole dump in common");
    }

    @Test
    void bugreportsAreTimedByTheirHeadersAndARebootIsPointedOut() throws IOException {
        FilePair later = pair(bugreport("11:00:00", 50), bugreport("11:05:30", 55));

        assertThat(later.seconds()).isEqualTo(330);
        assertThat(later.warnings()).isEmpty();
        assertThat(pair(bugreport("11:00:00", 50), bugreport("11:05:30", 2)).warnings())
                .singleElement()
                .asString()
                .contains("rebooted");
    }
}
