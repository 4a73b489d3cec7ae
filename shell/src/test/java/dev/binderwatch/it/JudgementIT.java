package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static dev.binderwatch.status.Verdict.Outcome.INCONCLUSIVE;
import static dev.binderwatch.status.Verdict.Outcome.PASS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.status.Verdict;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Predicate;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;

/** A run is judged by what happened in it, and by what still stands at its end. */
class JudgementIT extends OnRealAdb {
    private static final String KILL = "Uid 10091 sent too many Binders to uid 1000";

    private ScriptedPhone attach(double stepSeconds) throws Exception {
        ScriptedPhone phone = new ScriptedPhone(stepSeconds);
        rack.attach(phone.device);
        return phone;
    }

    private Program run() throws Exception {
        return daemon(
                "every: {binder_proxies: 3}\n", "--fail-on", "warning", "--report", "r.html", "--junit", "junit.xml");
    }

    private static Verdict await(Program run, Predicate<Verdict.Device> state) {
        return eventually(() -> TroubledPhones.live(run), verdict -> verdict.devices().stream()
                .anyMatch(state));
    }

    private static void assertPasses(Program run) throws Exception {
        Verdict verdict = await(run, device -> device.outcome() != INCONCLUSIVE);
        assertThat(run.stop())
                .as("%s%s%s", verdict.reason(), run.err(), run.out())
                .isZero();
    }

    private static void assertFails(Program run) throws Exception {
        await(run, device -> device.outcome() == Verdict.Outcome.FAIL);
        assertThat(run.stop()).isOne();
    }

    private String report(String selector) throws Exception {
        return Jsoup.parse(dir.resolve("r.html")).select(selector).text();
    }

    @Test
    void aCrashBetweenTwoRunsIsHistoryAndOneWithinARunFailsIt() throws Exception {
        SimulatedDevice device = new SteppedClock(60).drive(Spec.of(30, Root.NONE, Leak.NONE, 0));
        String serial = rack.attach(device).serial();
        assertPasses(run());

        device.phone().log("E ActivityManager", KILL);
        Program second = run();
        eventually(() -> second.api("events?device=" + serial).toString(), events -> events.contains("10091"));
        assertPasses(second);

        Program third = run();
        await(third, judged -> judged.outcome() == PASS);
        device.phone().log("E ActivityManager", KILL);
        assertFails(third);
    }

    @Test
    void anEarlierRunsLeakFailsOnlyTheRunsInWhichItGrows() throws Exception {
        ScriptedPhone phone = attach(60);
        phone.leak(3_000);
        assertFails(run());

        phone.leak(0);
        Program merelyHeld = run();
        phone.awaitRounds(20);
        assertPasses(merelyHeld);

        phone.leak(3_000);
        Program growingAgain = run();
        assertFails(growingAgain);
        assertThat(growingAgain.err()).containsPattern("WARN \\w+ proxy_growth");

        phone.leak(0);
        phone.reboot();
        Program fixed = run();
        phone.awaitRounds(3);
        phone.leak(1_800);
        phone.awaitRounds(10);
        phone.leak(0);
        phone.awaitRounds(30);
        assertPasses(fixed);
        assertThat(report("main")).contains("proxy_growth");
    }

    @Test
    void aWithdrawnWarningIsShownAndDoesNotFailTheRun() throws Exception {
        ScriptedPhone phone = attach(600);
        phone.leak(40);
        Program run = run();
        await(run, device -> device.outcome() == Verdict.Outcome.FAIL);

        phone.release();
        Verdict verdict = await(run, device -> device.outcome() == PASS);

        assertThat(run.stop()).isZero();
        assertThat(verdict.devices().get(0).withdrawn()).isNotEmpty().allSatisfy(finding -> {
            assertThat(run.err()).containsPattern("withdrawn \\w+ " + finding.id());
            assertThat(run.out()).contains("Withdrawn: " + finding.id());
            assertThat(dir.resolve("junit.xml")).content().containsPattern("withdrawn \\w+ " + finding.id());
            assertThat(report(".aside:has(h2:contains(Withdrawn))")).contains(finding.summary());
        });
        assertThat(dir.resolve("junit.xml")).content().contains("failures=\"0\"");
        assertThat(verdict.detectablePerHour()).isPositive();
        assertThat(report("header")).containsPattern("Slowest leak it would have caught [\\d,]+ objects? an hour");
    }

    @Test
    void aRunThatEndsInAnUndecidedClimbSaysHowMuchLongerItNeeds() throws Exception {
        ScriptedPhone phone = attach(60);
        phone.leak(600);
        Program run = run();
        await(run, device -> !device.undecided().isEmpty());
        phone.freeze();

        assertThat(run.stop()).as(run.out()).isEqualTo(3);
        assertThat(List.of(
                        run.out().replaceAll("\\s+", " "),
                        report("header"),
                        Files.readString(dir.resolve("junit.xml"))))
                .allSatisfy(text ->
                        assertThat(text).containsPattern("rose by .* undecided.* Watch for about \\d.* longer"));
    }
}
