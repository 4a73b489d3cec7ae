package dev.binderwatch.it;

import static dev.binderwatch.it.Program.binderwatch;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.StandInAdbServer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

/** The packaged program: its errors, its exit codes and its files. */
class CommandLineIT {
    private static final Path SAMPLES = Program.CHECKOUT.resolve("daemon/src/test/resources/samples");

    @TempDir
    Path dir;

    private static StandInAdbServer phone(Leak leak) throws IOException {
        return new StandInAdbServer(
                Map.of("a<b>&phone", new SimulatedDevice(Spec.of(34, Root.NONE, leak, 600), Phone.fastClock(600))));
    }

    private static void assertRefused(Program program, String words) throws Exception {
        assertThat(program.exit()).isEqualTo(2);
        assertThat(program.err().lines()).singleElement().asString().contains(words);
    }

    @Test
    void repeatDoesNotOfferGentleWhichItWouldIgnore() throws Exception {
        assertThat(Program.binderwatch(dir, "repeat", "--help").output())
                .contains("--watch")
                .doesNotContain("--gentle");
    }

    private Element junit() throws Exception {
        return DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(dir.resolve("soak.xml").toFile())
                .getDocumentElement();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            analyse x | Did you mean 'analyze'?
            run --intervall 3s | Did you mean '--interval'?
            run --interval 3 | '3' is not a duration
            run --fail-on warnings | Did you mean 'warning'?
            run --config absent.yaml | no such file
            run --report /dev/null/x.html | Cannot write
            analyze absent.txt | no such file
            analyze /bin/sh | neither text
            shell --data-dir nowhere -c devices | There is no history
            """)
    void aMistakeGetsOneLineAndExitCode2(String arguments, String words) throws Exception {
        assertRefused(binderwatch(dir, (Object[]) arguments.split(" ")), words);
    }

    @Test
    void aPortInUseAndADirectoryInUseAreRefused() throws Exception {
        try (StandInAdbServer adb = phone(Leak.NONE);
                Program first = Program.daemon(dir, adb.port(), "")) {
            assertRefused(
                    Program.daemon(dir, adb.port(), "", "--listen", first.url().substring(7)), "already in use");
            assertRefused(Program.daemon(dir, adb.port(), ""), "Another binderwatch");
        }
    }

    @ParameterizedTest
    @CsvSource({"NONE, 5s, The duration is over, 0, PASS, 0", "STUCK_RECORDS, 8h, warning stuck_destroying, 1, FAIL, 1"
    })
    void theGateGivesItsVerdictAsExitCodeSummaryAndFiles(
            Leak leak, String duration, String awaited, int code, String verdict, String failures) throws Exception {
        String gate = "--duration " + duration + " --fail-on warning --report soak.html --junit soak.xml";
        try (StandInAdbServer adb = phone(leak);
                Program run = Program.daemon(dir, adb.port(), "", (Object[]) gate.split(" "))) {
            run.awaitLog(awaited);

            assertThat(run.stop()).as("%s", run.out()).isEqualTo(code);
            assertThat(run.out()).contains(verdict + ": a<b>&phone");
            assertThat(junit().getAttribute("failures")).isEqualTo(failures);
            assertThat(binderwatch(dir, "report", "--data-dir", "data", "--out", "again.html")
                            .output())
                    .contains(verdict + ": a<b>&phone");
            assertThat(dir.resolve("again.html")).hasSameTextualContentAs(dir.resolve("soak.html"), UTF_8);
        }
    }

    @Test
    void withoutAServerOrADeviceARunIsInconclusiveAndSaysWhyOnce() throws Exception {
        try (StandInAdbServer empty = new StandInAdbServer(Map.of())) {
            for (int port : new int[] {RealAdb.freePort(), empty.port()}) {
                String why = port == empty.port() ? "No device is attached" : "No adb server answers";
                Program run = Program.daemon(
                        dir, port, "", "--duration", "500ms", "--fail-on", "critical", "--junit", "soak.xml");
                Program doctor = binderwatch(dir, "doctor", "--adb-port", port);

                assertThat(run.exit()).isEqualTo(3);
                assertThat(run.err()).containsOnlyOnce(why).doesNotContain("Exception");
                assertThat(junit().getAttribute("errors")).isEqualTo("1");
                assertThat(doctor.exit()).isEqualTo(3);
                assertThat(doctor.out().lines()).singleElement().asString().contains(why);
            }
        }
    }

    @Test
    void anInterruptedRunWritesItsFilesAndDoesNotPass() throws Exception {
        try (StandInAdbServer adb = phone(Leak.NONE);
                Program run = Program.daemon(
                        dir, adb.port(), "", "--duration", "8h", "--fail-on", "warning", "--report", "soak.html")) {
            run.awaitRounds("a<b>&phone", 8);
            assertThat(run.stop()).isEqualTo(3);
            assertThat(dir.resolve("soak.html")).content(UTF_8).contains("of the planned 8h");
        }
    }

    @Test
    void theDoctorSaysWhatIsMissingAndHowToGetIt() throws Exception {
        try (StandInAdbServer adb = phone(Leak.NONE)) {
            assertThat(binderwatch(dir, "doctor", "--adb-port", adb.port())
                            .output()
                            .replaceAll("\\s+", " "))
                    .containsPattern("Not covered: .*deadlocks.*not readable.*--allow su")
                    .contains("Nothing stands out now", "binderwatch repeat --adb-port " + adb.port() + " --manual")
                    .doesNotContain("meminfo works");
            assertThat(binderwatch(dir, "doctor", "--verbose", "--adb-port", adb.port())
                            .output())
                    .containsPattern("meminfo +works")
                    .containsPattern("binder_state +unavailable: .*not readable.*--allow su");
        }
    }

    @Test
    void resultsDoNotDependOnLocaleOrTimeZone() throws Exception {
        Object[] analyze = {
            Program.LAUNCHER,
            "analyze",
            SAMPLES.resolve("services.txt"),
            SAMPLES.resolve("proxymap.txt"),
            SAMPLES.resolve("meminfo.txt")
        };

        assertThat(new Program(
                                dir,
                                Map.of(
                                        "TZ",
                                        "Asia/Kolkata",
                                        "LC_ALL",
                                        "C",
                                        "JAVA_OPTS",
                                        "-Duser.language=tr -Duser.country=TR -Dfile.encoding=ISO-8859-9"),
                                analyze)
                        .output())
                .contains("3,400")
                .isEqualTo(Program.start(dir, analyze).output());
    }

    @Test
    void underASmallHeapLargeFilesAreReadAndAbsurdOnesRefused() throws Exception {
        Map<String, String> small = Map.of("JAVA_OPTS", "-Xmx64m");
        Random random = new Random(1);
        pack(
                "large.gz",
                130,
                () -> random.ints(100)
                        .mapToObj(line -> ("padding " + line).repeat(50) + "\n")
                        .collect(Collectors.joining())
                        .repeat(11),
                Files.readString(SAMPLES.resolve("meminfo.txt")));
        pack("line.gz", 40, () -> "x".repeat(1_000_000), "");
        pack("bomb.gz", 200, () -> "\n".repeat(1_000_000), "");

        assertThat(new Program(dir, small, Program.LAUNCHER, "analyze", "large.gz").output())
                .contains("3,400");
        assertRefused(new Program(dir, small, Program.LAUNCHER, "analyze", "line.gz"), "a line of more than");
        assertRefused(new Program(dir, small, Program.LAUNCHER, "analyze", "bomb.gz"), "times its size");
    }

    private void pack(String name, int megabytes, Supplier<String> megabyte, String end) throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(dir.resolve(name)))) {
            byte[] bytes = megabyte.get().getBytes(UTF_8);
            for (int i = 0; i < megabytes; i++) {
                out.write(bytes);
            }
            out.write(end.getBytes(UTF_8));
        }
    }
}
