package dev.binderwatch.framework;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** One packaged daemon with its default cadences watches a phone for each scenario, through the real adb server. */
@ParameterizedClass
@MethodSource(Release.CHOSEN)
class ScenariosIT {
    /** Each with the first API level on which it can happen. */
    private static final List<Script> SCRIPTS = List.of(
            new Script(27, HealthyChurn::new),
            new Script(27, ServiceScenarios.BindWithoutUnbinding::new),
            new Script(27, ServiceScenarios.HostThatNeverAnswers::new),
            new Script(27, ServiceScenarios.OneAppInTwoUsers::new),
            new Script(27, ServiceScenarios.LeakInTheWorkProfileOnly::new),
            new Script(27, ServiceScenarios.BindsSpreadOverServices::new),
            new Script(29, ServiceScenarios.BindsSpreadOverInstances::new),
            new Script(34, ServiceScenarios.SystemServerIsRefusedABind::new),
            new Script(28, RegistrationScenarios.ListenersUpToTheKill::new),
            new Script(27, RegistrationScenarios.PendingIntentsNeverCancelled::new),
            new Script(27, RegistrationScenarios.ReceiversNeverUnregistered::new),
            new Script(27, RegistrationScenarios.AppsHeadForTheirCaps::new));

    private static final String CONFIG = """
            start_adb_server: false
            listen: 127.0.0.1:0
            data_dir: data
            interval: 100ms
            command_timeout: 10m
            """;

    private final Release release;
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();

    @TempDir
    Path dir;

    private record Script(int since, Function<Phone, Scenario> begin) {}

    ScenariosIT(Release release) {
        this.release = release;
    }

    @TestFactory
    List<DynamicNode> theDaemonTellsEachPhonesStory() throws Exception {
        RealAdb adb = keep(new RealAdb(dir.resolve("adb"))).start();
        Path config = Files.writeString(dir.resolve("config.yaml"), CONFIG);
        Binderwatch daemon = keep(new Binderwatch(
                dir, adb.environment(), "run", "--config", config, "--adb-port", adb.port(), "--fail-on", "warning"));
        List<DynamicNode> tests = new ArrayList<>();
        for (Script script : SCRIPTS) {
            if (script.since() <= release.api()) {
                ScenarioDevice device = keep(new ScenarioDevice(script.begin().apply(release.boot())));
                TransportListener adbd = keep(new TransportListener(device));
                adb.run("connect", adbd.serial());
                var unused = daemon.ended()
                        .thenAccept(log -> device.ended.completeExceptionally(new AssertionError("It ended:\n" + log)));
                // At once, since a phone that has stopped soon counts as unseen.
                CompletableFuture<Account> account = device.ended.thenApplyAsync(end -> {
                    synchronized (device.scenario.phone) {
                        device.scenario.truth(device.scenario.phone.truth());
                    }
                    return Account.of(daemon, adbd.serial());
                });
                tests.add(dynamicTest(device.scenario.getClass().getSimpleName() + " on " + release, () -> account.get(
                                Binderwatch.PATIENCE.toSeconds(), TimeUnit.SECONDS)
                        .check(device.scenario)));
            }
        }
        return tests;
    }

    /** What the daemon says of one phone. */
    private record Account(List<Finding> findings, JsonNode verdict) {
        static Account of(Binderwatch daemon, String serial) {
            try {
                JsonNode verdict = daemon.get("verdict")
                        .path("devices")
                        .valueStream()
                        .filter(device -> device.path("serial").asText().equals(serial))
                        .findFirst()
                        .orElseThrow();
                return new Account(Binderwatch.findings(daemon.get("findings?device=" + serial)), verdict);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        void check(Scenario scenario) {
            try {
                scenario.told(Story.group(findings));
            } catch (AssertionError e) {
                String lines = findings.stream().map(Finding::line).collect(Collectors.joining("\n"));
                throw new AssertionError(e.getMessage() + "\nThe findings:\n" + lines, e);
            }
            assertThat(verdict.path("outcome").asText())
                    .as(verdict.path("reason").asText())
                    .isEqualTo(scenario.verdict());
        }
    }

    private <T extends AutoCloseable> T keep(T closeable) {
        opened.push(closeable);
        return closeable;
    }

    @AfterEach
    void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }
}
