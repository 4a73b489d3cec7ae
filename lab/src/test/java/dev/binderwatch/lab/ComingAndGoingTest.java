package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.lab.wire.LabDaemon;
import dev.binderwatch.run.Daemon;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.Verdict;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A daemon loses nothing of a device that leaves for long, or that is slow to stop. */
class ComingAndGoingTest {
    @TempDir
    Path dir;

    @Test
    void aDeviceWhoseDiagnosisWasFreedGoesOnWithItsFindingWhenItReturns() throws Exception {
        SimulatedDevice device = new SteppedClock(120).drive(Spec.of(30, Spec.Root.ADBD, Leak.LISTENERS, 1_000));
        try (LabDaemon lab =
                new LabDaemon(dir, Map.of("phone", device), config -> config.interval = Duration.ofMillis(10))) {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> lab.daemon.verdict().outcome() == Verdict.Outcome.FAIL);
            lab.adb.plug("phone", null);
            await().atMost(Duration.ofMinutes(2)).until(() -> Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().endsWith("device phone")));
            Finding before = lab.daemon.verdict().devices().get(0).failing().get(0);

            lab.adb.plug("phone", device);

            await().atMost(Duration.ofMinutes(2)).until(() -> lab.findings().stream()
                    .anyMatch(finding -> finding.id().equals(before.id()) && finding.value() > before.value()));
            assertThat(lab.daemon.verdict().devices().get(0).failing())
                    .extracting(Finding::id)
                    .contains(before.id());
        }
    }

    @Test
    void stoppingWaitsForAPollThatIsSlowToEnd() throws Exception {
        SimulatedDevice device = new SteppedClock(30).drive(Spec.of(30, Spec.Root.NONE, Leak.NONE, 0));
        CountDownLatch storing = new CountDownLatch(1);
        AtomicBoolean ended = new AtomicBoolean();
        Clock slowOnce = new Clock() {
            @Override
            public Instant instant() {
                if (Thread.currentThread().getName().endsWith("device direct") && storing.getCount() > 0) {
                    storing.countDown();
                    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(2_300));
                    ended.set(true);
                }
                return Instant.now();
            }

            @Override
            public ZoneId getZone() {
                return ZoneOffset.UTC;
            }

            @Override
            public Clock withZone(ZoneId zone) {
                return this;
            }
        };
        Config.Builder config = new Config.Builder();
        config.dataDir = dir;
        config.listen = new Listen("127.0.0.1", 0);
        try (Daemon daemon =
                Daemon.start(config.build(Map.of()), () -> new DirectDevice(device), slowOnce, null, null)) {
            storing.await();
            daemon.stop();
            assertThat(ended).isTrue();
            assertThat(daemon.history().devices().get(0).events())
                    .extracting(Event::type)
                    .contains(Event.Type.CONNECTED);
        }
    }
}
