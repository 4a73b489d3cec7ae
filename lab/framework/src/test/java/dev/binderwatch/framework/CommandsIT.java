package dev.binderwatch.framework;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.example.weather.Compass;
import com.example.weather.WeatherWidget;
import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Story;
import dev.binderwatch.framework.phone.App;
import dev.binderwatch.framework.phone.FrameworkDevice;
import dev.binderwatch.framework.phone.Locations;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.framework.phone.Service;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import dev.binderwatch.repeat.RoundAnalysis;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code repeat}, {@code analyze} and {@code doctor} of the packaged program, on the framework's own text. */
@ParameterizedClass
@MethodSource(Release.CHOSEN)
class CommandsIT {
    private static final int ANDROID_9 = 28;
    private static final int WARMUP = 2;
    private static final int ROUNDS = 12;
    private static final int MIN_ROUNDS = RoundAnalysis.MIN_ROUNDS;
    private static final String ACTION = "input tap";

    private final Release release;

    @TempDir
    Path dir;

    CommandsIT(Release release) {
        this.release = release;
    }

    private JsonNode offline(int exitCode, Object... arguments) throws Exception {
        try (Binderwatch program = new Binderwatch(dir, Map.of(), arguments)) {
            return program.result(exitCode);
        }
    }

    private JsonNode attached(LabDevice device, int exitCode, Object... arguments) throws Exception {
        try (RealAdb adb = new RealAdb(dir.resolve("adb")).start();
                TransportListener adbd = new TransportListener(device)) {
            adb.run("connect", adbd.serial());
            adb.run("wait-for-device");
            try (Binderwatch program = new Binderwatch(dir, adb.environment(), arguments)) {
                return program.result(exitCode);
            }
        }
    }

    /** A device on which {@link #ACTION} plays one round. */
    private static LabDevice tapping(Phone phone, FrameworkDevice device, Executable round) {
        return (command, session) -> {
            if (!command.startsWith(ACTION)) {
                device.exec(command, session);
                return;
            }
            synchronized (phone) {
                assertDoesNotThrow(round);
                phone.pass(Duration.ofSeconds(5));
            }
        };
    }

    private Object[] repeat(Object... options) {
        return Stream.of(
                        List.of("repeat", "--json", "--warmup", WARMUP, "--settle", 0, "--data-dir", dir + "/data"),
                        List.of(options),
                        List.of("--", "adb", "shell", ACTION))
                .flatMap(List::stream)
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 0})
    void repeatFindsOneLeakedBindARoundAndPassesTheFix(int leaked) throws Exception {
        try (Phone phone = release.boot()) {
            Service player = phone.launch("com.example.music").offers(".PlayerService");
            App app = phone.launch("com.example.app");
            LabDevice tapped = tapping(phone, new FrameworkDevice(phone), () -> {
                Scenario.times(leaked, () -> app.bind(player));
                Scenario.times(3, () -> app.bind(player).release());
            });
            JsonNode result = attached(tapped, leaked, repeat("--times", ROUNDS));

            assertThat(phone.truth().connections(app)).isEqualTo(leaked * (long) (WARMUP + ROUNDS));
            assertThat(Story.group(Binderwatch.findings(result)))
                    .extracting(Story::cause)
                    .extracting(Finding::kind, Finding::culprit, Finding::subject, Finding::perIteration)
                    .hasSize(leaked)
                    .isSubsetOf(tuple(Kind.CONNECTION_GROWTH, app.name(), player.component(), 1.0));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void repeatNamesThePlantedLineOnAUserBuildAndPassesTheFix(boolean fixed) throws Exception {
        assumeTrue(release.api() >= ANDROID_9, "Android names the app behind proxies from version 9");
        try (Phone phone = release.boot(false)) {
            phone.launch("com.example.release");
            Locations locations = phone.launchDebuggable("com.example.weather").locations();
            FrameworkDevice device = new FrameworkDevice(phone);
            LabDevice tapped = tapping(phone, device, () -> {
                Compass.show(locations);
                WeatherWidget.refresh(locations, fixed);
            });
            JsonNode result = attached(tapped, fixed ? 0 : 1, repeat("--calls", "--times", MIN_ROUNDS));

            assertThat(phone.truth().tracesCalls()).isFalse();
            assertThat(device.files()).isEmpty();
            List<Story> stories = Story.group(Binderwatch.findings(result));
            assertThat(stories).hasSize(fixed ? 0 : 1).allSatisfy(story -> {
                assertThat(story.cause().summary())
                        .endsWith(WeatherWidget.LEAKING_LINE + " calls LocationManager.requestLocationUpdates once a"
                                + " round, and no removeUpdates reached the system.");
                assertThat(story.cause().callSites())
                        .extracting(CallSite::process, CallSite::appFrame, CallSite::calls, CallSite::undone)
                        .containsExactly(tuple(
                                "com.example.weather", "com.example.weather." + WeatherWidget.LEAKING_LINE, 5, 0));
            });
        }
    }

    @Test
    void aLoneProxiesDumpNearTheKillFails() throws Exception {
        assumeTrue(release.api() >= ANDROID_9, "Android has the dump from version 9");
        try (Phone phone = release.boot()) {
            App app = phone.launch("com.example.app");
            Scenario.times(5_199, () -> app.listen("com.example.IListener"));
            assertThat(phone.truth().proxies(app)).isEqualTo(5_200);
            Path dump = Files.writeString(dir.resolve("dump.txt"), phone.dumpsys("binder-proxies"));

            assertThat(Binderwatch.findings(offline(1, "analyze", "--json", "--fail-on", "warning", dump)))
                    .extracting(Finding::culprit, Finding::value, Finding::limit)
                    .containsExactly(tuple(app.name(), 5_200, 6_000));
        }
    }

    @Test
    void whatDoctorSavesStillHoldsTheFrameworksCounts() throws Exception {
        try (Phone phone = release.boot()) {
            Scenario stuck = new ServiceScenarios.HostThatNeverAnswers(phone);
            Scenario.times(Scenario.STEPS, () -> stuck.step(0));
            phone.pass(Duration.ofHours(1));
            stuck.truth(phone.truth());
            Path zip = dir.resolve("phone.zip");
            JsonNode checkup = attached(new FrameworkDevice(phone), 0, "doctor", "--json", "--save", zip);

            assertThat(checkup.at("/devices/0/coverage").findValuesAsText("state"))
                    .containsExactly("covered", "covered", "covered");
            assertThat(Binderwatch.findings(offline(0, "analyze", "--json", zip)))
                    .extracting(Finding::kind, Finding::value)
                    .containsExactly(tuple(
                            Kind.STUCK_DESTROYING, phone.truth().destroying().size()));
        }
    }
}
