package dev.binderwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.api.Api;
import dev.binderwatch.api.HttpService;
import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.config.Listen;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.HealthyLoad;
import dev.binderwatch.finding.KnownIssue;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Story;
import dev.binderwatch.metrics.MetricsPage;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.repeat.HeapGrowth;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.report.LiveReport;
import dev.binderwatch.report.Report;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.History;
import dev.binderwatch.store.SavedRuns;
import dev.binderwatch.text.ZipStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The report as a person uses it, in one headless Chromium. Screenshots go to shell/target/screenshots. */
@Tag("real")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class BrowserIT {
    private static final String MARKUP = "</script><img/src=x/onerror=\"document.title='owned'\">'&amp;$(x)`y`#%";
    private static final String PLOT = ".finding[open] .u-over";
    private static final String SCALES = "charts.plotOf($('.finding[open] .chart')).scales";

    private Browser browser;
    private String thirtyPhones;
    private Path dir;

    @BeforeAll
    void start(@TempDir Path shared) throws Exception {
        browser = new Browser();
        try (RecordedFleet fleet = new RecordedFleet(shared.resolve("soak"), Rules.DEFAULTS).withFourBugs(30)) {
            thirtyPhones = save(shared, html(fleet.poll(48).end().history));
        }
    }

    @AfterAll
    void stop() {
        browser.close();
    }

    @BeforeEach
    void useALaptop(@TempDir Path own) {
        dir = own;
        browser.errors.clear();
        browser.screen(1_280, 800, false);
    }

    @AfterEach
    void noScriptFailed() {
        browser.open("about:blank");
        assertThat(browser.errors).isEmpty();
    }

    private static String html(History history) {
        return Report.html(history, history.verdict(Instant.now()), false);
    }

    private static String save(Path folder, String html) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "report", ".html"), html)
                .toUri()
                .toString();
    }

    private RecordedFleet oneLeak() {
        RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS);
        fleet.add("phone").proxiesPerHour = 1_200;
        fleet.add("healthy");
        return fleet.poll(36);
    }

    private static HttpService serve(History history, int port, String token, Baselines baselines) {
        HttpService http = HttpService.bind(new Listen("127.0.0.1", port), token);
        http.serve(new Api(history, null), new MetricsPage(List::of, 1), new LiveReport(history, baselines));
        return http;
    }

    @Test
    void thirtyPhonesWithFourBugsAreFourRowsOnTheFirstScreen() throws Exception {
        browser.open(thirtyPhones);
        browser.screenshot("light");

        assertThat(browser.texts(".rows .what > a"))
                .containsExactly(
                        "com.example.weather leaks Binder proxies into system_server",
                        "com.example.game leaks JNI global references",
                        "com.example.gallery leaks Binder proxies into system_server",
                        "com.example.player leaks Binder proxies into system_server");
        assertThat(browser.texts(".rows tbody tr").get(0))
                .contains("20 of 30", "AP2A.260301.004/4120 not in AP2A.260214.002/4087", "about 3 hours");
        assertThat(browser.ask("$('.rows').getBoundingClientRect().bottom").asInt())
                .isLessThan(800);
        assertThat(browser.ask("document.body.scrollHeight").asInt()).isLessThan(4_000);
        assertThat(browser.texts(".device .body")).isEmpty();
        assertThat(browser.requests).containsExactly(thirtyPhones);

        browser.screen(1_280, 1_220, false);
        browser.screenshot("readme");
    }

    @Test
    void theFilterNarrowsTheSummaryTheBugsAndTheDevices() {
        browser.open(thirtyPhones);
        browser.press("/", "G", "a", "l", "l");

        assertThat(browser.texts(".rows .what > a")).singleElement().asString().contains("gallery");
        assertThat(browser.texts(".bug h3")).hasSize(1);
        assertThat(browser.texts(".device .serial")).containsExactly("rack3-03", "rack3-04");
        assertThat(browser.text("#matches")).isEqualTo("1 of 4 bugs, 2 of 30 devices");
    }

    @Test
    void aLivePageGoesOnUpdatingAndKeepsItsFoldsZoomAndFilter() {
        try (RecordedFleet fleet = oneLeak();
                HttpService http = serve(fleet.history, 0, null, Baselines.NONE)) {
            browser.open(http.url());
            browser.click("#device-phone > summary .serial");
            browser.drag(PLOT, 0.2, 0.4);
            browser.press("/", "w", "e", "a");
            JsonNode zoom = browser.ask("[" + SCALES + ".x.min, " + SCALES + ".x.max]");
            String count = browser.text(".finding .sentence");

            fleet.poll(3);
            browser.await("$('.finding .sentence').innerText != " + Browser.quote(count));

            assertThat(browser.text("#device-phone .body")).contains("3h 10m watched");
            assertThat(browser.ask("[" + SCALES + ".x.min, " + SCALES + ".x.max]"))
                    .isEqualTo(zoom);
            assertThat(browser.texts(".reset")).containsExactly("Show all");
            assertThat(browser.ask("document.activeElement.value").asText()).isEqualTo("wea");
            assertThat(browser.texts(".device .serial")).containsExactly("phone");
            assertThat(browser.text("#connection")).startsWith("live, updated");
        }
    }

    @Test
    void whileTheDaemonIsAwayTheLastPageStaysWithANotice() throws Exception {
        try (RecordedFleet fleet = oneLeak()) {
            int port;
            try (HttpService first = serve(fleet.history, 0, null, Baselines.NONE)) {
                port = URI.create(first.url()).getPort();
                browser.open(first.url());
            }
            browser.await("!$('#notice').hidden");
            browser.screenshot("away");
            assertThat(browser.text("#notice")).startsWith("The daemon does not answer.");
            assertThat(browser.text("#connection")).startsWith("not live since");
            assertThat(browser.texts(".rows tbody tr")).hasSize(1);

            fleet.add("newcomer");
            try (HttpService unused = serve(fleet.poll(1).history, port, null, Baselines.NONE)) {
                browser.await("$('#notice').hidden");
                assertThat(browser.texts(".device .serial")).contains("newcomer");
                assertThat(browser.text("#connection")).startsWith("live");
            }
        }
    }

    @Test
    void aLinkToAFindingAConsequenceOrAPhoneLastsAndUnfoldsIt() throws Exception {
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS)) {
            fleet.add("worst").proxiesPerHour = 1_200;
            fleet.add("10.0.0.7:5555").proxiesPerHour = 900;
            Story story = Story.group(fleet.poll(36).history.findings()).get(1);
            Finding consequence = story.consequences().get(0);
            browser.open(save(dir, html(fleet.history)));
            String cause =
                    browser.ask("$('.finding:not([open]) .link-here').hash").asText();
            String next =
                    browser.ask("$('.finding:not([open]) .more li a').hash").asText();
            String phone = browser.ask(
                            "$$('.device').find(each => each.innerText.includes('5555')).querySelector('.link-here').hash")
                    .asText();

            fleet.add("0-sorts-first");
            String later = save(dir, html(fleet.poll(1).history));

            Map.of(cause, "What to do", next, consequence.id(), phone, "NEAREST LIMITS")
                    .forEach((anchor, shown) -> {
                        browser.open(later + anchor);
                        assertThat(browser.text(":target")).contains(shown);
                        assertThat(browser.ask("$(':target').closest('.fold').querySelector('.serial').innerText")
                                        .asText())
                                .isEqualTo("10.0.0.7:5555");
                        assertThat(browser.ask("$(':target').getBoundingClientRect().top")
                                        .asInt())
                                .isBetween(0, 780);
                    });
        }
    }

    @Test
    void aChartTellsTheTimeOfDayAndItsEventsAndItsAxisFollowsAZoom() throws Exception {
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS)) {
            RecordedFleet.Phone phone = fleet.add("phone");
            phone.proxiesPerHour = 1_200;
            fleet.poll(24);
            List.of("camera suite", "maps suite", "a third mark").forEach(name -> phone.note(Event.Type.MARK, name));
            fleet.poll(12);
            phone.note(Event.Type.KILL, "com.example.weather was killed.");
            browser.open(save(dir, html(fleet.poll(13).history)));
        }
        // Two hours after the start, which is midnight where the browser is.
        double midnight = RecordedFleet.START.getEpochSecond() + 7_200;
        String plot = "charts.plotOf($('.chart'))";
        browser.hover(
                PLOT,
                browser.ask(plot + ".valToPos(" + midnight + ", 'x') / " + plot + ".over.clientWidth")
                        .asDouble());
        browser.screenshot("hover");

        assertThat(browser.text(".tip"))
                .containsPattern("Mar (2, 23:59|3, 00:00):\\d\\d GMT\\+9")
                .contains(
                        "com.example.weather's proxies in system_server: 1,",
                        "camera suite",
                        "maps suite",
                        "a third mark");
        assertThat(browser.texts(".moment"))
                .contains("growth starts", "com.example.weather was killed", "a third mark");
        assertThat(browser.ask("""
                $$('.moment').map(label => label.getBoundingClientRect()).filter((one, i, all) => all.slice(0, i).some(
                    other => one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom))
                """)).isEmpty();
        assertThat(browser.ask(
                                        "JSON.parse($('.chart').dataset.chart).growth_start_seconds - JSON.parse($('.chart').dataset.chart).from_seconds")
                                .asDouble()
                        / RecordedFleet.POLL_SECONDS)
                .isBetween(RecordedFleet.LEAKS_START_AT_POLL - 3.0, RecordedFleet.LEAKS_START_AT_POLL + 3.0);
        assertThat(browser.ask(SCALES + ".y.max").asInt()).isGreaterThan(6_000);

        browser.drag(PLOT, 0.3, 0.4);
        assertThat(browser.ask(SCALES + ".y.min").asInt()).isGreaterThan(300);
        assertThat(browser.ask(SCALES + ".y.max").asInt()).isLessThan(3_000);
        browser.click(".reset");
        assertThat(browser.ask(SCALES + ".y.min").asInt()).isZero();
    }

    @Test
    void theEvidenceIsListedWhereItIsAndDownloadsWithTheToken() throws Exception {
        try (RecordedFleet fleet = oneLeak();
                HttpService http = serve(fleet.history, 0, "s3cret", Baselines.NONE)) {
            Story story = Story.group(fleet.history.findings()).get(0);
            PathUtils.deleteDirectory(
                    Path.of(story.consequences().get(0).evidence().get(0)));
            Path zip = Files.createDirectory(dir.resolve("downloads"))
                    .resolve(story.cause().signature() + ".zip");
            browser.send(
                    "Browser.setDownloadBehavior",
                    Map.of("behavior", "allow", "downloadPath", zip.getParent().toString()));
            browser.open(http.url().replace("//", "//me:s3cret@"));

            assertThat(browser.text(".evidence"))
                    .contains(
                            "evidence/" + story.cause().id(),
                            "saved for the proxy_growth",
                            "1 folder of this leak is gone")
                    .doesNotContain(story.consequences().get(0).id());
            assertThat(Path.of(browser.text(".evidence .place"))
                            .resolve(story.cause().id()))
                    .isDirectory();

            browser.click("a[download]");
            Program.eventually(() -> Files.exists(zip), there -> there);
            try (ZipStream entries = new ZipStream(Files.newInputStream(zip))) {
                assertThat(entries.getNextEntry().getName()).isEqualTo("bug.md");
            }
            fleet.poll(1);
            browser.await("$('#device-phone .body').textContent.includes('3h watched')");
        }
    }

    @Test
    void aLivePageComparesEachCardWithTheBaselines() throws Exception {
        Baselines baselines;
        try (RecordedFleet night = night("before", 0, 400, 600)) {
            baselines = new Baselines(
                    List.of(SavedRuns.of("<i>good.json", night.history, night.history.verdict(Instant.now()))));
        }
        try (RecordedFleet night = night("tonight", 900, 1_200, 600);
                HttpService http = serve(night.history, 0, null, baselines)) {
            browser.open(http.url());
            browser.screenshot("baselines");

            assertThat(browser.text("#comparison")).contains("1 new, 1 worse, 1 same", "<i>good.json");
            List<String> expected = List.of("new", "worse", "same");
            for (int i = 0; i < expected.size(); i++) {
                browser.press("/");
                browser.ask("$('#filter').value = ''");
                browser.press("a", "p", "p", String.valueOf(i));
                assertThat(browser.texts(".rows .what .badge")).containsExactly(expected.get(i));
                assertThat(browser.ask("$('.bug:not([hidden]) .finding > summary').textContent")
                                .asText())
                        .contains(expected.get(i));
                browser.ask("$('#filter').blur()");
            }
            browser.open(http.url() + "/#device-phone0");
            assertThat(browser.texts(".pairs .u-legend")).isNotEmpty().allMatch(legend -> legend.contains("baseline"));
        }
    }

    private RecordedFleet night(String name, int... proxiesPerHour) {
        RecordedFleet fleet = new RecordedFleet(dir.resolve(name), Rules.DEFAULTS);
        for (int i = 0; i < proxiesPerHour.length; i++) {
            RecordedFleet.Phone phone = fleet.add("phone" + i);
            phone.app = "com.example.app" + i;
            phone.proxiesPerHour = proxiesPerHour[i];
        }
        return fleet.poll(48);
    }

    @Test
    void on390PixelsNothingIsCutOffOrSqueezed() throws Exception {
        browser.screen(390, 1_600, false);
        browser.open(thirtyPhones);
        browser.screenshot("narrow");
        browser.open(thirtyPhones + "#device-rack1-01");
        browser.screenshot("narrow-device");

        assertThat(browser.ask("document.documentElement.scrollWidth").asInt()).isEqualTo(390);
        assertThat(browser.text(":target")).contains("The device is online.");
        assertThat(browser.ask("""
                $$('td, dd, p').filter(each => each.checkVisibility() && each.innerText.length > 15 && each.offsetWidth < 90)
                    .map(each => each.innerText)
                """)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void textStandsOutFromItsBackgroundInBothColourSchemes(boolean dark) throws Exception {
        browser.screen(1_280, 1_200, dark);
        browser.open(thirtyPhones);
        if (dark) {
            browser.screenshot("dark");
        }
        // WCAG's contrast ratio, with translucent backgrounds laid over each other on a canvas.
        JsonNode measured = browser.ask("""
                (() => {
                  const pen = document.createElement('canvas').getContext('2d', {willReadFrequently: true});
                  const luminance = colours => {
                    colours.forEach(colour => { pen.fillStyle = colour; pen.fillRect(0, 0, 1, 1); });
                    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map(c => ((c / 255 + 0.055) / 1.055) ** 2.4);
                    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
                  };
                  const behind = each => each ? [...behind(each.parentElement), getComputedStyle(each).backgroundColor] : [];
                  const faint = $$('body *')
                    .filter(each => each.checkVisibility() && [...each.childNodes].some(node => node.data?.trim()))
                    .filter(each => Math.abs(Math.log(luminance(behind(each)) / luminance([getComputedStyle(each).color]))) < Math.log(4.5));
                  return {page: luminance(behind(document.body)), faint: faint.map(each => each.outerHTML.slice(0, 80))};
                })()
                """);

        assertThat(measured.path("page").asDouble() < 0.2).isEqualTo(dark);
        assertThat(measured.path("faint")).isEmpty();
    }

    @Test
    void theKeyboardReachesABugAndReadsItsChart() {
        browser.open(thirtyPhones);
        browser.press("/", "Tab", "Tab", "Enter");
        browser.await("$(':target[open] .chart canvas')");
        for (int i = 0;
                i < 10
                        && !browser.ask("document.activeElement.matches('.chart')")
                                .asBoolean();
                i++) {
            browser.press("Tab");
        }
        assertThat(browser.ask("document.activeElement.ariaLabel").asText())
                .contains("com.example.game", "over 3h 55m: from 500 to 18,000");

        browser.press("Home");
        assertThat(browser.text(".tip")).contains("Mar 2, 22:00", ": 500");
        browser.press("ArrowRight", "+");
        assertThat(browser.texts(".reset")).hasSize(1);
        browser.press("Escape");
        assertThat(browser.texts(".reset")).isEmpty();
        assertThat(browser.ask("$$('.chart, svg').filter(each => !each.ariaLabel && !each.ariaHidden).length")
                        .asInt())
                .isZero();
    }

    @Test
    void aNativeLeakNamesItsAppAndAKnownIssueLinksToItsBug() throws Exception {
        String link = "https://bugs.example/show?id=7&x='1'2";
        List<KnownIssue> known = List.of(
                new KnownIssue(new Rules.Ignore(null, "com.example.game", null), link, null, null, null),
                new KnownIssue(
                        new Rules.Ignore(null, "com.example.weather", null), "javascript:alert(1)", null, null, null));
        try (RecordedFleet fleet = new RecordedFleet(
                dir.resolve("soak"), new Rules(Map.of(), List.of(), known, HealthyLoad.UNKNOWN, List.of()))) {
            RecordedFleet.Phone phone = fleet.add("phone");
            phone.app = "com.example.game";
            phone.globalsPerHour = 9_000;
            fleet.add("other").proxiesPerHour = 600;
            browser.open(save(dir, html(fleet.poll(40).history)));
        }

        assertThat(browser.text(".finding[open] .facts")).startsWith("Culprit com.example.game");
        assertThat(browser.texts(".rows .state")).containsExactly("known issue", "known issue");
        assertThat(browser.ask("$$('a:not([href^=\"#\"])').map(each => each.getAttribute('href'))"))
                .isNotEmpty()
                .allMatch(address -> address.asText().equals(link));
    }

    @Test
    void analyzeHasTheSamePageAndNamesTheFilesThatItWasGiven() throws Exception {
        Path dumps = Files.createDirectories(dir.resolve("evidence"));
        try (History history = History.inMemory()) {
            Analysis analysis = new Analysis(
                    Rules.DEFAULTS,
                    Duration.ofMinutes(10),
                    System.in,
                    Instant.now(),
                    poll -> history.record(poll, null));
            for (int poll = 0; poll < 24; poll++) {
                analysis.add(Files.writeString(dumps.resolve("poll" + poll), """
                        ** MEMINFO in pid 900 [system] **
                         Objects
                               Local Binders:      500        Proxy Binders:     %d
                            Death Recipients:      300      OpenSSL Sockets:        0
                        """.formatted(1_000 + 400 * poll)));
            }
            Analysis.Result result = analysis.finish();
            history.recordFindings(result.findings());
            browser.open(save(dir, Report.html(history, analysis.verdict(result, Severity.WARNING), false)));
        }
        browser.hover(PLOT, 0.1);

        assertThat(browser.text(".tip")).contains("after the first reading").doesNotContain("GMT");
        assertThat(browser.text(".rows tbody")).contains("Binder proxies pile up in system_server", "in the files");
        assertThat(browser.text(".evidence"))
                .contains(dumps.resolve("poll23").toString())
                .doesNotContain("gone");
    }

    @Test
    void repeatHasTheSamePageAndSaysWhenNothingGrewInTheHeap() throws Exception {
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS)) {
            fleet.add("phone");
            Verdict verdict = fleet.poll(6).history.verdict(Instant.now());
            HeapGrowth nothing = new HeapGrowth("system_server", List.of(), List.of(), List.of(), List.of());
            RoundsResult result = new RoundsResult(
                    List.of(), verdict, List.of(new RoundsResult.Device("phone", 6, List.of(), List.of(), nothing)));
            browser.open(save(dir, Report.ofRounds(fleet.history, result, Map.of(), null)));
        }

        assertThat(browser.text("#summary")).startsWith("No bugs");
        assertThat(browser.text("#device-phone .heap")).contains("Nothing grew");
    }

    @Test
    void namesWithMarkupStayTextInThePageItsLinksAndItsUpdates() {
        try (RecordedFleet fleet = new RecordedFleet(dir.resolve("soak"), Rules.DEFAULTS);
                HttpService http = serve(fleet.history, 0, null, Baselines.NONE)) {
            browser.open(http.url());
            RecordedFleet.Phone phone = fleet.add(MARKUP);
            phone.app = phone.listener = phone.build = MARKUP;
            phone.proxiesPerHour = 1_200;
            fleet.add("healthy");
            fleet.poll(20);
            phone.note(Event.Type.MARK, "<i>mark");
            fleet.poll(16);
            browser.await("$('.finding[open] .moment') && $('.chart').ariaLabel.includes('2h 55m')");

            assertThat(browser.texts(".finding .facts dd").get(0)).isEqualTo(MARKUP);
            assertThat(browser.texts(".moment")).contains("<i>mark");
            browser.click(".actions a:not([download])");
            browser.await("$('.device:target[open]')");
            assertThat(browser.text(".device:target .serial")).isEqualTo(MARKUP);
            assertThat(browser.ask("$$('img, i, link, [src]').length").asInt()).isZero();
            assertThat(browser.ask("document.title").asText()).isEqualTo("binderwatch: fail");
        }
    }
}
