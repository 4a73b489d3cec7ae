package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static dev.binderwatch.status.Verdict.Outcome.INCONCLUSIVE;
import static dev.binderwatch.status.Verdict.Outcome.PASS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.it.TroubledPhones.Handset;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.UnreadSource;
import dev.binderwatch.status.Verdict;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;

/** What was not seen never passes, and what could not have been seen does not block. */
class CoverageIT extends OnRealAdb {

    @Test
    void oneWorkingSourceDoesNotStandForTheOthers() throws Exception {
        Handset sound = phones.healthy(Root.NONE);
        Handset timingOut = phones.add(Root.NONE, Leak.LISTENERS, 4_800);
        timingOut.timingOut.addAll(List.of("meminfo", "binder-proxies"));
        Handset headless = phones.healthy(Root.ADBD);
        try (Program daemon = daemon(
                "every: {service_list: 0}\n", "--fail-on", "warning", "--junit", "junit.xml", "--report", "r.html")) {
            daemon.awaitRounds(headless.serial(), 3);
            headless.systemServerGone = true;
            headless.awaitRounds(40);
            assertThat(daemon.stop()).isEqualTo(3);
            assertThat(daemon.out()).contains("INCONCLUSIVE", "Binder proxies 0%", "Not covered:");
        }
        Verdict verdict = TroubledPhones.stored(dir.resolve("data"));

        assertThat(sound.in(verdict).outcome()).as(sound.in(verdict).reason()).isEqualTo(PASS);
        assertThat(sound.in(verdict).notCovered())
                .extracting(UnreadSource::source)
                .contains("binder_stats", "service_list");
        assertThat(timingOut.in(verdict).outcome()).isEqualTo(INCONCLUSIVE);
        assertThat(timingOut.in(verdict).reason()).contains("proxies", "meminfo", "binder_proxies", "DUMP TIMEOUT");
        assertThat(timingOut.in(verdict).coverage())
                .extracting(Cover::name, Cover::state)
                .containsExactly(
                        tuple("proxies", Cover.State.UNSEEN),
                        tuple("services", Cover.State.COVERED),
                        tuple("references", Cover.State.UNSEEN));
        assertThat(headless.in(verdict).outcome()).isEqualTo(INCONCLUSIVE);
        assertThat(headless.in(verdict).reason()).contains("services failed");
        assertThat(dir.resolve("junit.xml"))
                .content()
                .contains("errors=\"2\"", "proxies: never seen: meminfo failed", "service_list: not covered");
        assertThat(Jsoup.parse(dir.resolve("r.html"))
                        .select("tr:has(.badge.unseen)")
                        .text())
                .contains("references", "DUMP TIMEOUT");
    }

    @Test
    void aNamedProcessThatIsNeverReadIsInconclusive() throws Exception {
        Handset phone = phones.healthy(Root.NONE);
        String launcherPid = "1017";
        phone.device.answer(call -> call.dumpsys().equals(List.of("meminfo", launcherPid)) ? Reply.of("?\n") : null);
        String watch = "watch: [com.android.systemui, com.android.sytsemui, com.android.launcher3]\n";
        try (Program daemon = daemon(watch, "--fail-on", "warning")) {
            daemon.awaitRounds(phone.serial(), 10);
            assertThat(daemon.stop()).isEqualTo(3);
            assertThat(daemon.err())
                    .containsOnlyOnce("com.android.sytsemui is not running. Did you mean 'com.android.systemui'?")
                    .containsOnlyOnce("the meminfo of com.android.launcher3 failed");
        }
        Verdict.Device judged = phone.in(TroubledPhones.stored(dir.resolve("data")));

        assertThat(judged.reason())
                .contains("Did you mean 'com.android.systemui'", "seen of com.android.launcher3 (0%");
        assertThat(judged.coverage())
                .filteredOn(cover -> cover.state() == Cover.State.UNSEEN)
                .extracting(Cover::name)
                .containsExactly("com.android.sytsemui", "com.android.launcher3");
        Path config = Files.writeString(dir.resolve("doctor.yaml"), watch);
        Program doctor = Program.binderwatch(dir, "doctor", "--adb-port", rack.adb.port(), "--config", config);
        doctor.exit();
        assertThat(doctor.out())
                .containsPattern("com.android.systemui +covered")
                .containsPattern("com.android.sytsemui +unseen")
                .containsPattern("com.android.launcher3 +unseen");
    }

    @Test
    void aDeviceThatLeftLosesItsShareLiveAndAfterAKill() throws Exception {
        Handset phone = phones.healthy(Root.ADBD);
        try (Program daemon = daemon("")) {
            eventually(() -> TroubledPhones.live(daemon).outcome(), PASS::equals);
            phone.unplug();
            eventually(() -> daemon.device(phone.serial()).path("coverage").asDouble(), share -> share < 0.6);

            assertThat(TroubledPhones.live(daemon).outcome()).isEqualTo(INCONCLUSIVE);
        }

        assertThat(Program.binderwatch(dir, "report", "--data-dir", "data", "--out", "r.html")
                        .output()
                        .replaceAll("\\s+", " "))
                .startsWith("INCONCLUSIVE")
                .containsPattern("answered polls for [1-6]?\\d% of the run")
                .contains("is not attached");
    }

    @Test
    void aBootCountsAsSeenOnlyOnceAndroidIsUp() throws Exception {
        Handset rebooting = phones.healthy(Root.NONE);
        Handset stuck = phones.healthy(Root.ADBD);
        try (Program daemon = daemon("")) {
            daemon.awaitRounds(rebooting.serial(), 5);
            daemon.awaitRounds(stuck.serial(), 5);
            stuck.beginReboot();
            stuck.plugIn();
            rebooting.beginReboot();
            stuck.awaitRounds(40);
            rebooting.plugIn();
            rebooting.awaitRounds(3);
            rebooting.finishBoot();
            daemon.awaitRounds(rebooting.serial(), 15);
            Verdict verdict = TroubledPhones.live(daemon);

            assertThat(rebooting.in(verdict).outcome())
                    .as(rebooting.in(verdict).reason())
                    .isEqualTo(PASS);
            assertThat(stuck.in(verdict).outcome()).isEqualTo(INCONCLUSIVE);
        }
    }
}
