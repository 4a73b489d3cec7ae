package dev.binderwatch.framework;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.framework.phone.App;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.framework.phone.Service;
import dev.binderwatch.framework.phone.Truth;
import dev.binderwatch.parse.Dumps;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.RegistryRow;
import java.io.IOException;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fills each table until the framework refuses, and compares the count with the product's limit for that release. */
@ParameterizedClass
@MethodSource(Release.CHOSEN)
class LimitsIT {
    private static final int ANDROID_12 = 31;

    private final Release release;

    LimitsIT(Release release) {
        this.release = release;
    }

    private Integer limit(Resource resource, boolean debuggable) {
        return new Limits(Rules.DEFAULTS, new Build(release.api(), null, null, null, null, debuggable, false))
                .of(resource);
    }

    /** How many attempts succeed before the first that does not; null if all do. */
    private static Integer accepted(int attempts, IntPredicate attempt) {
        return IntStream.range(0, attempts)
                .filter(attempt.negate())
                .boxed()
                .findFirst()
                .orElse(null);
    }

    private static boolean survives(Runnable request, String refusal) {
        try {
            request.run();
            return true;
        } catch (RuntimeException | AssertionError e) {
            assertThat(e.toString()).contains(refusal);
            return false;
        }
    }

    @Test
    void connectionsAreLimitedForEachProcess() throws IOException {
        try (Phone phone = release.boot()) {
            Service player = phone.launch("com.example.music").offers(".PlayerService");
            for (App client : List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"))) {
                App.Connection connection = client.newConnection();

                assertThat(accepted(3_100, i -> client.bind(player, connection)))
                        .isEqualTo(limit(Resource.CONNECTIONS, true));
            }
        }
    }

    @Test
    void receiversAreLimitedForEachProcess() throws IOException {
        try (Phone phone = release.boot()) {
            for (App app : List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"))) {
                assertThat(accepted(1_100, i -> survives(() -> app.registerReceiver("PING"), "Too many receivers")))
                        .isEqualTo(limit(Resource.RECEIVERS, true));
            }
        }
    }

    /** What the product reads for this uid in the framework's dump, with the command that it sends to this release. */
    private int listed(Phone phone, String registry, int uid) {
        List<String> words = Splitter.on(' ')
                .splitToList(Registries.named(registry).command(release.api()).dumpsys());
        byte[] dump = phone.dumpsysOf(words.get(0), words.stream().skip(1).toArray(String[]::new))
                .getBytes(UTF_8);
        return Dumps.ofOutput(dump, dump.length).whole().registries().get(registry).stream()
                .filter(row -> row.uid() == null || row.uid() == uid)
                .mapToInt(RegistryRow::count)
                .sum();
    }

    /** The call that would reach the cap is the one that throws. */
    @Test
    void networkCallbacksAreLimitedForAUidsProcessesTogether() throws IOException {
        try (Phone phone = release.boot()) {
            assumeTrue(phone.hasConnectivity(), "from Android 12 the jars lack ConnectivityService");
            List<App> processes = List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"));
            Integer held = accepted(
                    110, i -> survives(processes.get(i % 2)::registerNetworkCallback, "ServiceSpecificException"));

            assertThat(held).isEqualTo(limit(Resource.NETWORK_CALLBACKS, true) - 1);
            assertThat(listed(phone, "network_callbacks", processes.get(0).uid()))
                    .isEqualTo(held);
        }
    }

    @Test
    void alarmsAreLimitedForAUidsProcessesTogether() throws IOException {
        try (Phone phone = release.boot()) {
            List<App> processes = List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"));
            Integer held =
                    accepted(510, i -> survives(processes.get(i % 2)::setAlarm, "Maximum limit of concurrent alarms"));

            assertThat(held).isEqualTo(limit(Resource.ALARMS, true));
            if (held == null) {
                assertThat(phone.dumpsysOf("alarm")).doesNotContain("per uid");
                assertThat(Registries.named("alarms").command(release.api())).isNull();
            } else {
                assertThat(listed(phone, "alarms", processes.get(0).uid())).isEqualTo(held);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void telephonyListenersAreLimitedForEachProcessButTheSystem(boolean debuggable) throws IOException {
        try (Phone phone = release.boot(debuggable)) {
            Integer limit = limit(Resource.TELEPHONY_LISTENERS, debuggable);
            List<App> processes = List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"));
            for (App app : processes) {
                assertThat(accepted(60, i -> survives(app::listenToTelephony, "permissible registered listeners")))
                        .isEqualTo(limit);
            }

            assertThat(listed(phone, "telephony_listeners", processes.get(0).uid()))
                    .isEqualTo(2 * (limit == null ? 60 : limit));
            assertThat(accepted(60, i -> survives(phone.system()::listenToTelephony, "")))
                    .isNull();
        }
    }

    @Test
    void pendingIntentsAreOnlyLogged() throws IOException {
        try (Phone phone = release.boot()) {
            App app = phone.launch("com.example.app");
            Integer unlogged = accepted(12_000, i -> {
                app.pendingIntent(i);
                return !phone.log().contains("Too many PendingIntent");
            });
            IntStream.range(0, 12_000).forEach(app::pendingIntent);

            assertThat(unlogged)
                    .isEqualTo(
                            release.api() < ANDROID_12
                                    ? null
                                    : Registries.named("pending_intents").pile() - 1);
            assertThat(phone.truth().pendingIntents(app)).isEqualTo(12_000);
            assertThat(limit(Resource.PENDING_INTENTS, true)).isNull();
        }
    }

    @Test
    void aUidIsKilledForItsProcessesProxiesTogether() throws IOException {
        try (Phone phone = release.boot()) {
            App work = phone.launch("com.example.app", 10);
            List<App> processes = List.of(phone.launch("com.example.app"), phone.launch("com.example.app:other"));
            int before = phone.truth().proxies(processes.get(0));
            Integer survived = accepted(7_000, i -> {
                processes.get(i % 2).listen("com.example.IListener");
                return processes.stream().anyMatch(App::alive);
            });

            assertThat(survived == null ? null : before + survived).isEqualTo(limit(Resource.UID_PROXIES, true));
            assertThat(work.alive()).isTrue();
        }
    }

    /** The map is checked only when a bucket reaches a new size, so the crash comes somewhat past the limit. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theProxyMapCrashesSoonAfterItsLimit(boolean debuggable) throws IOException {
        try (Phone phone = release.boot(debuggable)) {
            List<App> apps = IntStream.range(0, 10)
                    .mapToObj(i -> phone.launch("com.example.app" + i))
                    .toList();
            Integer held = accepted(
                    32_000,
                    i -> survives(() -> apps.get(i % apps.size()).listen("com.example.IListener"), "too many entries"));
            Integer limit = limit(Resource.PROXY_MAP, debuggable);

            if (limit == null) {
                assertThat(held).isNull();
            } else {
                assertThat(held).isBetween(limit, limit + limit / 8);
            }
        }
    }

    /** So a record with {@code app=null} does not show that its process died. */
    @Test
    void aHostsDeathRemovesItsDestroyingRecords() throws IOException {
        try (Phone phone = release.boot()) {
            App host = phone.launch("com.example.sync");
            App client = phone.launch("com.example.mail");
            Truth truth = phone.truth();
            host.hang();
            Scenario.times(5, () -> client.bind(host.offers(".SyncService")).release());
            assertThat(truth.destroying()).hasSize(5).allMatch(Truth.Destroying::hasProcess);

            host.die();

            assertThat(truth.destroying()).isEmpty();
        }
    }
}
