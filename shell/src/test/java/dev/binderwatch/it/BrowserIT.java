package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.StandInAdbServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.file.PathUtils;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The report in headless Chromium. */
@Tag("real")
class BrowserIT {
    private static final String MARKUP = "</script><img/src=x/onerror=\"document.title='owned'\">'&amp;";

    @TempDir
    Path dir;

    private Document render(String url) throws Exception {
        String sandbox = System.getProperty("user.name").equals("root") ? "--no-sandbox" : "--no-first-run";
        // Chromium's helpers outlive it and go on writing, so its profile is not in the folder that JUnit deletes.
        Path profile = Files.createTempDirectory(Program.CHECKOUT.resolve("shell/target"), "chromium");
        return Jsoup.parse(Program.start(
                        dir,
                        "chromium",
                        "--headless",
                        sandbox,
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--user-data-dir=" + profile,
                        "--dump-dom",
                        url)
                .output());
    }

    @Test
    void theLivePageAndTheFileDrawTheirChartsAndShowMarkupAsText() throws Exception {
        SimulatedDevice device = new SimulatedDevice(Spec.of(34, Root.ADBD, Leak.LISTENERS, 600), Phone.fastClock(600));
        device.phone().reusePid(MARKUP);
        try (StandInAdbServer adb = new StandInAdbServer(Map.of("<b>phone", device));
                Program daemon = Program.daemon(dir, adb.port(), "", "--report", "soak.html")) {
            daemon.awaitLog("warning proxy_growth");
            daemon.post("marks", "name=<i>mark");
            Document live = render(daemon.url());
            daemon.process.destroy();
            daemon.exit();

            assertThat(List.of(live, render(dir.resolve("soak.html").toUri().toString())))
                    .allSatisfy(page -> {
                        assertThat(page.title()).isEqualTo("binderwatch: fail");
                        assertThat(page.select(".finding .facts dd").first().text())
                                .isEqualTo(MARKUP);
                        assertThat(page.select(".chart canvas")).isNotEmpty().hasSameSizeAs(page.select(".chart"));
                        assertThat(page.select(".picture .growing")).isNotEmpty();
                        assertThat(page.text())
                                .contains("<b>phone", "<i>mark", "What could not be measured", "simulated devices");
                        assertThat(page.select("img, i, link, [src]")).isEmpty();
                    });
        }
    }

    @Test
    void aRunIsDrawnOverItsBaselineAndItsLeakIsListedAsNew() throws Exception {
        night(0, "--save-baseline", "<i>good.json");
        night(900, "--baseline", "<i>good.json", "--report", "soak.html", "--markdown", "soak.md");

        Document page = render(dir.resolve("soak.html").toUri().toString());
        assertThat(page.select("#comparison .badge.new")).hasSize(1);
        assertThat(page.select("#comparison").text()).contains("<i>good.json");
        assertThat(page.select(".finding .chart, .pairs .chart"))
                .hasSizeGreaterThan(2)
                .allSatisfy(
                        chart -> assertThat(chart.select(".u-legend").text()).contains("baseline"));
        assertThat(dir.resolve("soak.md")).content().contains("**Compared with 1 baseline:** 1 new.");
    }

    /** Forty polls, five minutes of the phone's time apart. */
    private void night(int leakedPerHour, Object... flags) throws Exception {
        AtomicInteger seconds = new AtomicInteger();
        Spec spec = Spec.of(30, Root.NONE, Leak.LISTENERS, leakedPerHour);
        SimulatedDevice device = new SimulatedDevice(spec, seconds::get);
        device.onCommand(command -> seconds.addAndGet(command.contains("boot_id") && seconds.get() < 12_000 ? 300 : 0));
        try (StandInAdbServer adb = new StandInAdbServer(Map.of("phone", device));
                Program daemon = Program.daemon(dir, adb.port(), "", flags)) {
            daemon.awaitRounds("phone", 40);
            daemon.stop();
        }
        PathUtils.deleteDirectory(dir.resolve("data"));
    }
}
