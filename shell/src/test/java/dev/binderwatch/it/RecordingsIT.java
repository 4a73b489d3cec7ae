package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.binderwatch.lab.sim.Recording;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.TransportListener;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a real device recorded, played through the real adb to the packaged daemon at its default cadences. */
class RecordingsIT extends OnRealAdb {
    private static final int POLL_SECONDS = 30;

    /** The healthy run is a whole tooth of its Local Binders, which rise further in that time than the leak does. */
    @ParameterizedTest
    @CsvSource({"timer-task, 14, 1, Activities", "sensor-a, 20, 0, PASS"})
    void runAndAnalyzeAgreeOnARecording(String name, int minutes, int exit, String words) throws Exception {
        Path file = Program.CHECKOUT.toAbsolutePath().normalize().resolveSibling("shared/recordings/" + name + ".tsv");
        assumeTrue(Files.exists(file), "skipped: no recording at " + file);
        Recording recording = Recording.read(file);
        SteppedClock clock = new SteppedClock(POLL_SECONDS);
        Recording played = new Recording(recording.rows().headMap(minutes * 60.0, true));
        TransportListener port = rack.attach(played.play(clock));

        Program run = daemon("", "--serial", port.serial(), "--watch", Recording.PLAYED_APP, "--fail-on=warning");
        Program.eventually(clock::getAsDouble, seconds -> seconds >= played.seconds());
        assertThat(run.stop()).as("%s%s", run.out(), run.err()).isEqualTo(exit);
        assertThat(run.out()).contains(words);

        Files.writeString(
                dir.resolve("meminfo.txt"),
                played.rows().values().stream().map(Recording.Row::meminfo).collect(Collectors.joining("\n")));
        Program analyze = rack.keep(Program.binderwatch(dir, "analyze", "meminfo.txt", "--fail-on=warning"));
        assertThat(analyze.exit()).as(analyze.out()).isEqualTo(exit);
        assertThat(analyze.out()).contains(words);
    }
}
