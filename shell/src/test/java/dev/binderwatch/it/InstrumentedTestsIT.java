package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Call;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.text.Json;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Test;

/** A suite of 30 tests in six classes, started by the real adb's {@code shell am instrument}. One class leaks. */
class InstrumentedTestsIT extends OnRealAdb {
    private static final String RUNNER = "com.demo.test/androidx.test.runner.AndroidJUnitRunner";
    private static final String LEAKING = "com.demo.HeadsetTest$Paired";
    private static final List<String> CLASSES = List.of(
            "com.demo.LoginTest",
            "<img src=x>|*`Feature",
            "com.demo.MapTest",
            LEAKING,
            "com.demo.SyncTest",
            "com.demo.Ünï");
    private static final int POLLS_PER_TEST = 4;

    private final AtomicInteger seconds = new AtomicInteger(1_000);
    private final Semaphore polls = new Semaphore(0);
    private final SimulatedDevice phone = new SimulatedDevice(Spec.of(34, Spec.Root.NONE, Leak.NONE, 0), seconds::get);

    /** The whole suite takes 30 seconds of the phone's time for each poll. One class on its own runs at once. */
    private Reply instrument(Call call) throws InterruptedException {
        boolean whole = !call.words().contains("class");
        if (whole) {
            listTests(call.phone());
        }
        call.phone().log("I TestRunner", "run started: 30 tests");
        for (String name :
                whole ? CLASSES : List.of(call.words().get(call.words().indexOf("class") + 1))) {
            for (int test = 0; test < 5; test++) {
                call.phone().log("I TestRunner", "started: test" + test + "(" + name + ")");
                for (int poll = 0; poll < (whole ? POLLS_PER_TEST : 1); poll++) {
                    for (int i = 0; name.equals(LEAKING) && i < (whole ? 45 : 1); i++) {
                        call.phone().bindOnce();
                    }
                    seconds.addAndGet(30);
                    polls.drainPermits();
                    polls.acquire(whole ? 1 : 0);
                }
                if (test == 2) {
                    call.phone()
                            .log(
                                    "E TestRunner",
                                    "java.lang.SecurityException: Too many PendingIntent created for uid 10090");
                }
                call.phone().log("I TestRunner", "finished: test" + test + "(" + name + ")");
            }
        }
        call.phone().log("I TestRunner", "run finished: 30 tests, 0 failed, 0 ignored");
        return Reply.of("OK\n");
    }

    /** As Test Orchestrator's discovery does, it logs each test as started and finished without running it. */
    private static void listTests(Phone phone) {
        phone.log("I TestRunner", "run started: 30 tests");
        for (String name : CLASSES) {
            for (int test = 0; test < 5; test++) {
                phone.log("I TestRunner", "started: test" + test + "(" + name + ")");
                phone.log("I TestRunner", "finished: test" + test + "(" + name + ")");
            }
        }
        phone.log("I TestRunner", "run finished: 30 tests, 0 failed, 0 ignored");
    }

    @Test
    void theLeakingClassIsNamedAndItsRepeatCommandProvesIt() throws Exception {
        phone.onCommand(command -> polls.release(command.contains("boot_id") ? 1 : 0));
        phone.answer(call -> call.words().contains("instrument") ? instrument(call) : null);
        rack.attach(phone);

        Program run = daemon(
                "",
                "--fail-on",
                "warning",
                "--report",
                "soak.html",
                "--markdown",
                "soak.md",
                "--",
                "adb",
                "shell",
                "am",
                "instrument",
                "-w",
                RUNNER);
        assertThat(run.exit()).as(run.err()).isEqualTo(1);
        assertThat(run.out())
                .contains("of the rise came during " + LEAKING + ".")
                .doesNotContain("PendingIntent created");
        assertThat(dir.resolve("soak.md")).content().contains("of the rise came during", "binderwatch repeat");
        Document page = Jsoup.parse(dir.resolve("soak.html"));
        assertThat(page.select(".timeline .test").eachText()).isEqualTo(CLASSES);
        assertThat(page.selectFirst(".chart").attr("data-chart")).contains("com.demo.MapTest");
        assertThat(page.select("img")).isEmpty();

        JsonNode stored =
                Json.MAPPER.readTree(Program.binderwatch(dir, "shell", "--data-dir", "data", "-c", "findings --json")
                        .output());
        String proof = stored.at("/findings/0/tests/repeat_command").asText();
        assertThat(page.select(".finding pre").text()).isEqualTo(proof);
        String quick = " repeat --times 8 --settle 0 --data-dir rounds --adb-port " + rack.adb.port();
        Program repeat = rack.keep(Program.start(
                dir, "sh", "-c", proof.replace("binderwatch repeat", "exec " + Program.LAUNCHER + quick)));
        assertThat(repeat.exit()).as(repeat.err()).isEqualTo(1);
        assertThat(repeat.out()).contains("Each round leaves 5 connections");
    }
}
