package dev.binderwatch.framework;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.counter.Limits;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.framework.phone.App;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.framework.phone.Service;
import dev.binderwatch.framework.phone.Truth;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.snapshot.Build;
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
        } catch (IllegalStateException | AssertionError e) {
            assertThat(e).hasMessageContaining(refusal);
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
