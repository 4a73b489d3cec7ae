package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A lab's nights through the real adb server: baselines, comparisons and known issues. */
class NightlyIT extends OnRealAdb {
    private static final int POLLS = 48;

    /** Eight hours of a new phone whose app leaks listeners at that rate. The data goes to a folder of that name. */
    private Program night(String name, int perHour, String config, Object... more) throws Exception {
        TransportListener port = rack.attach(
                new SteppedClock(8 * 3_600.0 / POLLS).drive(Spec.of(30, Root.NONE, Leak.LISTENERS, perHour)));
        Object[] flags = {
            "--serial", port.serial(), "--data-dir", name, "--fail-on=warning", "--save-baseline", name + ".json"
        };
        Program run = daemon(
                "every: {binder_proxies: 1, meminfo: 1, services: 1}\n" + config,
                Stream.of(flags, more).flatMap(Stream::of).toArray());
        Program.eventually(() -> run.device(port.serial()).path("samples").asInt(), polls -> polls >= POLLS);
        run.stop();
        return run;
    }

    private Program binderwatch(Object... arguments) throws Exception {
        return rack.keep(Program.binderwatch(dir, arguments));
    }

    @Test
    void twoGoodNightsShowABadBuildAndThenItsFix() throws Exception {
        night("monday", 0, "").output();
        night("tuesday", 0, "", "--baseline=monday.json").output();
        binderwatch("report", "--data-dir=monday", "--save-baseline=good/monday.json")
                .output();
        assertThat(dir.resolve("good/monday.json")).hasSameTextualContentAs(dir.resolve("monday.json"));
        Files.copy(dir.resolve("tuesday.json"), dir.resolve("good/tuesday.json"));

        Program alone = night("alone", 35, "");
        assertThat(alone.exit()).as(alone.out()).isNotEqualTo(1);
        Program compared = binderwatch("compare", "good", "alone", "--json", "--fail-on=warning");
        assertThat(compared.exit()).as(compared.out()).isOne();
        assertThat(Json.MAPPER
                        .readTree(compared.out())
                        .at("/changes/0/now/culprit")
                        .asText())
                .isEqualTo(Leak.LISTENERS.app);

        Program bad = night("bad", 35, "", "--baseline=good", "--report=bad.html", "--markdown=bad.md");
        assertThat(bad.exit()).as(bad.out()).isOne();
        assertThat(bad.out())
                .contains(Leak.LISTENERS.app, "more than in the baselines", "Compared with 2 baselines: 1 new.");
        assertThat(dir.resolve("bad.html")).content().contains("1 new");
        assertThat(dir.resolve("bad.md")).content().contains("1 new");

        assertThat(night("fix", 0, "", "--baseline=good", "--baseline=bad.json").output())
                .contains("PASS", "Compared with 3 baselines: 1 fixed.");
    }

    @ParameterizedTest
    @CsvSource({
        "600, 2999-01-01, 0, within its budget of 600 an hour",
        "300, 2999-01-01, 1, over its budget of 300 an hour",
        "600, 2020-01-01, 1, accepted only until 2020-01-01"
    })
    void aKnownIssueFailsOnlyOverItsBudgetOrPastItsDate(int budget, String until, int exit, String words)
            throws Exception {
        Program run = night(
                "night",
                400,
                "known:\n- {process: %s, bug: 'B-1 <b>', max_per_hour: %d, until: %s}\n- {process: com.gone, bug: B-2}\n"
                        .formatted(Leak.LISTENERS.app, budget, until),
                "--junit=junit.xml",
                "--report=night.html");

        assertThat(run.exit()).as(run.out()).isEqualTo(exit);
        assertThat(run.out()).contains("known issue (B-1 <b>)", words, "Known issue B-2 matched nothing");
        assertThat(dir.resolve("junit.xml")).content().contains("skipped=\"" + (1 - exit), words);
        assertThat(Jsoup.parse(dir.resolve("night.html")).text()).contains("(B-1 <b>)", "B-2 matched nothing");
    }

    /** A folder with a meminfo dump for every 10 minutes of a night. */
    private String dumps(String name, int perHour) throws IOException {
        Files.createDirectory(dir.resolve(name));
        for (int poll = 0; poll <= POLLS; poll++) {
            Files.writeString(dir.resolve(name).resolve(poll + "-meminfo.txt"), """
                    ** MEMINFO in pid 900 [system] **
                     Objects
                           Local Binders: %d        Proxy Binders: 900
                        Death Recipients: 400      OpenSSL Sockets: 0
                    """.formatted(
                            800 + poll % 5 + perHour * poll / 6));
        }
        return "--series=" + name;
    }

    @Test
    void savedDumpsAreJudgedAgainstABaselineToo() throws Exception {
        binderwatch("analyze", dumps("good", 0), "--interval=10m", "--save-baseline=good.json")
                .output();
        Program bad = binderwatch(
                "analyze", dumps("bad", 40), "--interval=10m", "--baseline=good.json", "--fail-on=warning", "--json");

        assertThat(bad.exit()).as(bad.out()).isOne();
        assertThat(Json.MAPPER
                        .readTree(bad.out())
                        .at("/comparison/changes/0/text")
                        .asText())
                .contains("40 an hour more than in the baselines");
    }

    @Test
    void repeatedScenariosAreComparedAndHaveKnownIssuesByTheRound() throws Exception {
        Files.writeString(dir.resolve("known.yaml"), "known: [{process: '*', bug: B-1, max_per_iteration: 1}]");

        assertThat(binderwatch(
                                "repeat",
                                "--demo=leaky",
                                "--times=10",
                                "--config=known.yaml",
                                "--save-baseline=leaky.json")
                        .output())
                .contains("within its budget of 1 a round");
        JsonNode fixed = Json.MAPPER.readTree(
                binderwatch("repeat", "--demo=fixed", "--times=10", "--baseline=leaky.json", "--json")
                        .output());
        assertThat(fixed.at("/comparison/changes/0/status").asText()).isEqualTo("fixed");
    }
}
