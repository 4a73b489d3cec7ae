package dev.binderwatch.it;

import static dev.binderwatch.it.LoadedPhone.APP;
import static dev.binderwatch.it.LoadedPhone.SYSTEM;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.StandInAdbServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.parser.Parser;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs of the packaged program that raise no finding, and must still not pass, or must say what their pass is worth. */
@Tag("real")
class EarnedPassIT {
    private static final String QUICK = "every: {meminfo: 1, binder_proxies: 1}\n";
    private static final String IGNORE = "ignore: [{process: com.known}]\n";

    @TempDir
    Path dir;

    private final LoadedPhone device = new LoadedPhone(Spec.Root.NONE, 1, 0);
    private final AtomicInteger polls = new AtomicInteger();
    private StandInAdbServer adb;
    private Program program;

    @BeforeEach
    void plugIn() throws IOException {
        adb = new StandInAdbServer(Map.of("phone", device.phone.device()));
    }

    @AfterEach
    void clear() throws IOException {
        if (program != null) {
            program.close();
        }
        adb.close();
    }

    private void start(String flags, String config, String... command) throws IOException {
        Files.writeString(dir.resolve("c.yaml"), "start_adb_server: false\n" + config);
        String own =
                flags.startsWith("analyze") ? "" : " --listen 127.0.0.1:0 --data-dir data --adb-port " + adb.port();
        String all = flags + own + " --config c.yaml --junit j.xml --report r.html --markdown s.md"
                + (command.length == 0 ? "" : " --");
        program = Program.binderwatch(
                dir,
                Stream.concat(Stream.of(all.split(" ")), Stream.of(command)).toArray());
    }

    /** Each poll is a minute, in which the phone does what {@code minute} says. */
    private void run(String flags, String config, IntConsumer minute, String... command) throws IOException {
        device.eachPoll(poll -> {
            device.step(60);
            minute.accept(poll);
            polls.set(poll);
        });
        start(("run --interval 100ms --fail-on warning " + flags).strip(), config, command);
    }

    private void awaitPoll(int poll) {
        Program.eventually(polls::get, now -> now >= poll);
    }

    /** The command only counts the rounds, and the phone plays each before it is next read. */
    private void repeat(String flags, String config, IntConsumer round) throws IOException {
        File counted = dir.resolve("rounds").toFile();
        AtomicInteger played = new AtomicInteger();
        device.eachPoll(unused -> {
            if (counted.length() > played.get()) {
                round.accept(played.incrementAndGet());
            }
        });
        start(("repeat --settle 0 " + flags).strip(), config, "sh", "-c", "echo >>rounds");
    }

    private String ends(int exitCode) throws Exception {
        assertThat(program.exit()).as("%s%s", program.out(), program.err()).isEqualTo(exitCode);
        return program.out().replaceAll("\\s+", " ");
    }

    private void everyOutputSays(String... words) throws Exception {
        assertThat(List.of(
                        program.out(),
                        junit().text() + junit().select("[message]").attr("message"),
                        Jsoup.parse(dir.resolve("r.html")).text(),
                        Files.readString(dir.resolve("s.md")).replace("\\", "")))
                .allSatisfy(text -> assertThat(text.replaceAll("\\s+", " ")).contains(words));
    }

    private Document junit() throws IOException {
        return Jsoup.parse(Files.readString(dir.resolve("j.xml")), Parser.xmlParser());
    }

    @ParameterizedTest
    @CsvSource({"false, 3", "true, 0"})
    void idleTimeAfterTheCommandDecidesARiseOnlyIfItComesDown(boolean givenBack, int exitCode) throws Exception {
        List<ScenarioPhone.Proxy> leaked = new ArrayList<>();
        AtomicBoolean idle = new AtomicBoolean();
        run(
                "--extend 1m",
                QUICK,
                minute -> {
                    if (minute > 2 && minute <= 22) {
                        leaked.addAll(device.leak(APP, 30));
                    }
                    if (idle.get()) {
                        device.step(600);
                        leaked.stream().filter(unused -> givenBack).forEach(device.phone::release);
                    }
                },
                "cat");
        awaitPoll(21);
        program.process.getOutputStream().close();
        program.awaitLog("watching goes on");
        idle.set(true);

        String out = ends(exitCode);
        if (givenBack) {
            assertThat(out).contains("PASS", "too short to rule out a slow leak");
        } else {
            assertThat(out)
                    .containsPattern("com.demo's proxies in system_server rose by [56]\\d\\d")
                    .contains("Idle time", "binderwatch repeat");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRebootOrADeathDoesNotAnswerAnUndecidedRise(boolean reboot) throws Exception {
        run("", QUICK, minute -> {
            device.leak(APP, minute <= 20 ? 30 : 0);
            if (minute == 21 && reboot) {
                device.reboot();
            } else if (minute == 21) {
                device.restart(APP);
            }
        });
        awaitPoll(28);
        program.process.destroy();
        assertThat(ends(3)).contains("com.demo's proxies in system_server rose by", "undecided");
    }

    @Test
    void anIgnoredLeakExplainsOnlyAsMuchAsItGrewAndIsListed() throws Exception {
        repeat("", IGNORE, round -> {
            device.leak("com.known", 10);
            device.phone.linkToDeath(SYSTEM);
        });
        assertThat(ends(1)).contains("death_recipient_growth");
        everyOutputSays("Ignore rules hid 2 findings", "com.known");
    }

    @Test
    void aRunListsWhatItsIgnoreRulesHid() throws Exception {
        run("", QUICK + IGNORE, minute -> device.leak("com.known", 100));
        awaitPoll(25);
        program.process.destroy();
        ends(0);
        everyOutputSays("Ignore rules hid", "com.known");
        assertThat(TroubledPhones.stored(dir.resolve("data")).devices().get(0).ignored())
                .extracting(Finding::culprit)
                .contains("com.known");
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 100})
    void equalStepsThatStayDoNotPass(int step) throws Exception {
        repeat("", "", round -> device.leak(APP, round % 7 == 0 ? step : 0));
        assertThat(program.exit()).as(program.out()).isIn(1, 3);
        assertThat(program.out()).contains(APP).doesNotContain("too noisy");
    }

    @Test
    void aWatchedAppThatEachRoundStopsWasNotSeen() throws Exception {
        repeat("--times 6 --watch " + APP, "", round -> device.phone.kill(APP));
        assertThat(ends(3)).contains("com.demo 0%");
        everyOutputSays("Too little was seen of com.demo", "stopped or restarted");
    }

    @Test
    void theNotesOfRepeatReachEveryOutput() throws Exception {
        repeat("--times 6", "", round -> device.restart(APP));
        ends(0);
        everyOutputSays("com.demo restarted in most rounds");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--gentle | {} | 3 | Leave out --gentle",
                "--gentle | {meminfo: 0, binder_proxies: 0} | 0 | Not covered: any leak of Binder proxies"
            })
    void onlyASourceThatIsSwitchedOffByNameIsExcused(String flags, String every, int exitCode, String words)
            throws Exception {
        device.phone
                .device()
                .answer(call ->
                        call.words().get(0).equals("perfetto") ? Reply.failed("sh: perfetto: not found\n", 127) : null);
        run(flags, "every: " + every + "\n", minute -> device.leak(APP, 400));
        awaitPoll(10);
        program.process.destroy();
        assertThat(ends(exitCode)).contains(words);
    }

    @ParameterizedTest
    @CsvSource({"analyze, , 3", "analyze --diff, , 3", "analyze, 'ignore: [{process: com.demo}]', 0"})
    void aBeforeAndAnAfterDoNotPassALargeRise(String flags, String config, int exitCode) throws Exception {
        device.leak(APP, 2);
        device.save(dir.resolve("before"));
        device.step(600);
        device.leak(APP, 2_500);
        device.save(dir.resolve("after"));
        start(flags + " before after --fail-on warning", requireNonNullElse(config, ""));
        ends(exitCode);
        everyOutputSays("com.demo's proxies in system_server rose by 2,500", "41% of the headroom");
    }

    @Test
    void twoRealBugreportsOfOneBootPass() throws Exception {
        Path folder = Program.CHECKOUT.resolve("../shared/corpus/bugreport");
        Assumptions.assumeTrue(Files.isDirectory(folder), "the real captures in ../shared are not here");
        program = Program.binderwatch(
                dir,
                "analyze",
                "--fail-on",
                "warning",
                folder.resolve("14-atv-emulator-a.txt.gz"),
                folder.resolve("14-atv-emulator-b.txt.gz"));
        assertThat(ends(0)).contains("PASS");
    }

    @Test
    void dumpsThatAScriptAppendedToOneFileAreASeries() throws Exception {
        for (int dump = 0; dump < 90; dump++) {
            device.leak(APP, 60);
            Path meminfo = device.save(dir.resolve("dump" + dump)).resolve("meminfo.txt");
            Files.write(
                    dir.resolve("all.txt"),
                    Files.readAllBytes(meminfo),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        }
        start("analyze all.txt --fail-on warning", "");
        assertThat(ends(1)).contains("proxy_growth");
    }

    @ParameterizedTest
    @ValueSource(strings = {"repeat", "run --interval 100ms --fail-on warning"})
    void aCommandThatFailsBecauseThePhoneWasUnpluggedIsInconclusive(String flags) throws Exception {
        start(flags, "", "sh", "-c", "echo pull the cable >&2; cat; exit 1");
        program.awaitLog("pull the cable");
        adb.plug("phone", null);
        program.process.getOutputStream().close();
        assertThat(ends(3)).contains("phone went away while the command ran");
        assertThat(junit().select("testcase[name=command] error")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''            | sleep 1; exit 7 | 4 | INCONCLUSIVE: The command failed with exit code 7 | failure",
                "--duration 2s | sleep 60        | 0 | PASS: The command was stopped                     | skipped",
                "--timeout 1s  | sleep 60        | 4 | INCONCLUSIVE: The command timed out               | failure"
            })
    void theHeadlineAndJunitSayWhatBecameOfTheCommand(
            String flags, String script, int exitCode, String headline, String element) throws Exception {
        run(flags, "", minute -> {}, "sh", "-c", script);
        assertThat(ends(exitCode)).contains(headline);
        assertThat(junit().select("testcase[name=command] " + element)).hasSize(1);
        everyOutputSays(headline.replaceFirst(".*?: ", ""));
    }

    @Test
    void aHungRoundIsStoppedWithItsChildren() throws Exception {
        start("repeat --timeout 500ms", "", "sh", "-c", "sleep 600 & echo $! >child; wait");
        assertThat(ends(4)).contains("The command timed out in warm-up 1 of 2");
        long child = Long.parseLong(Files.readString(dir.resolve("child")).strip());
        assertThat(ProcessHandle.of(child).flatMap(process -> process.info().command()))
                .isEmpty();
    }

    @Test
    void aShortRunSaysThatItWasTooShort() throws Exception {
        run("", "", minute -> {});
        awaitPoll(8);
        program.process.destroy();
        ends(0);
        everyOutputSays("too short to rule out a slow leak");
    }

    @ParameterizedTest
    @CsvSource({"'', 3, could have gone unseen", "--extend 1m, 0, It would have shown a leak of"})
    void detectAsksForARunThatCouldHaveShownTheLeak(String extend, int exitCode, String words) throws Exception {
        AtomicBoolean extended = new AtomicBoolean();
        run("--duration 4s --detect 500/h " + extend, QUICK, minute -> device.step(extended.get() ? 1_200 : 0));
        if (!extend.isEmpty()) {
            program.awaitLog("watching goes on");
            extended.set(true);
        }
        assertThat(ends(exitCode)).contains(words);
        assertThat(TroubledPhones.stored(dir.resolve("data")).detectablePerHour() <= 500)
                .isEqualTo(exitCode == 0);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "0.01, 3", "100/h, 2", "0, 2"})
    void repeatTakesDetectInObjectsARound(String rate, int exitCode) throws Exception {
        repeat("--times 8 --detect " + rate, "", round -> {});
        ends(exitCode);
    }
}
