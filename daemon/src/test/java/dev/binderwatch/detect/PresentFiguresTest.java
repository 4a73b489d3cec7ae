package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.Texts;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Event;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A finding describes now, whatever has happened to its processes. */
class PresentFiguresTest {
    /** After a change, a finding has so many polls to catch up. */
    private static final int CATCH_UP = 12;

    private final Soak soak = new Soak();

    /** Give {@code -Dseeds=N} for more. */
    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 3));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void atEveryPollTheFiguresAgreeWithEachOtherAndWithTheTruth(long seed) {
        LongHistory history = new LongHistory(seed, soak);
        int forecasts = 0;
        while (soak.hours < 30) {
            history.poll();
            for (Finding open : soak.diagnosis.findings()) {
                if (open.state() == Finding.State.OPEN) {
                    assertConsistent(open);
                }
            }
            if (!soak.warnings().isEmpty() && history.steadyPolls >= CATCH_UP) {
                forecasts += assertTrue(history, soak.cause()) ? 1 : 0;
            }
        }
        assertThat(forecasts).isPositive();
        assertThat(soak.cause().history().crashes()).as(soak.cause().line()).isEqualTo(history.kills);
    }

    private void assertConsistent(Finding finding) {
        String line = soak.hours + ": " + finding.line();
        Double seconds = finding.secondsToLimit();
        assertThat(seconds != null).as(line).isEqualTo(finding.summary().contains("now, growing by"));
        // Where the table holds more than this leak, the summary gives its figures too.
        if (seconds != null && !finding.summary().contains("That limit counts other objects too")) {
            assertThat(finding.value() + finding.ratePerHour() * seconds / 3_600)
                    .as(line)
                    .isCloseTo(finding.limit(), within(0.1 * Math.abs(finding.limit() - finding.value()) + 1));
        }
    }

    /** Returns whether there was a forecast to check. */
    private boolean assertTrue(LongHistory history, Finding leak) {
        String line = soak.hours + ", truly " + history.perHour + " an hour: " + leak.line();
        assertThat(leak.state()).as(line).isEqualTo(Finding.State.OPEN);
        assertThat(leak.value()).as(line).isEqualTo(history.count());
        assertThat(leak.summary().contains("being refused")).as(line).isEqualTo(history.atCap());
        assertThat(leak.secondsToLimit() != null).as(line).isEqualTo(history.grows());
        if (history.count() < 0.6 * history.limit) {
            assertThat(soak.of(Kind.NEAR_LIMIT)).as(line).noneMatch(near -> near.state() == Finding.State.OPEN);
        }
        if (!history.grows()) {
            return false;
        }
        assertThat(leak.ratePerHour()).as(line).isCloseTo(history.perHour, withinPercentage(25));
        double left = (history.limit - history.count()) * 3_600 / history.perHour;
        assertThat(leak.secondsToLimit()).as(line).isCloseTo(left, within(0.35 * left + 1));
        return true;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aCheckpointRoundTripAtAnyPollChangesNoFinding(long seed) throws IOException {
        Rules rules = seed % 2 == 0 ? Rules.DEFAULTS : Soak.withFlatBaselines(8);
        LongHistory unbroken = new LongHistory(seed, new Soak(rules));
        LongHistory resumed = new LongHistory(seed, new Soak(rules));
        SplittableRandom random = new SplittableRandom(seed);
        for (LongHistory each : List.of(unbroken, resumed)) {
            // A second leak, which starts too small to follow, and which only the baselines show.
            each.soak.fromOther = hours -> 5 + 45 * hours;
        }
        while (unbroken.soak.hours < 12) {
            if (random.nextInt(4) == 0) {
                List<Finding> stored = resumed.soak.diagnosis.findings();
                resumed.soak.diagnosis = Diagnosis.resume("phone", rules, resumed.soak.diagnosis.checkpoint());
                resumed.soak.diagnosis.adopt(stored);
            }
            for (LongHistory each : List.of(unbroken, resumed)) {
                each.soak.build = each.soak.hours < 9 ? "one" : "two";
                each.poll();
            }
            assertThat(resumed.soak.diagnosis.findings()).isEqualTo(unbroken.soak.diagnosis.findings());
            assertThat(resumed.soak.diagnosis.undecided()).isEqualTo(unbroken.soak.diagnosis.undecided());
        }
        assertThat(resumed.soak.events).isEqualTo(unbroken.soak.events);
        assertThat(resumed.soak.diagnosis.watched(Soak.APP)).isEqualTo(unbroken.soak.diagnosis.watched(Soak.APP));
    }

    /** One life of the app, which leaks at this rate from its start. */
    private Soak live(double hours, double perHour) {
        double start = soak.hours;
        soak.stepSeconds = 120;
        soak.appPid++;
        soak.fromApp = time -> 30 + perHour * (time - start);
        return soak.run(hours);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterAKillTheLeakIsForecastFromItsFirstReadings(boolean root) {
        soak.root = root;
        live(2.48, 2_400);
        live(2.48, 2_400);
        Finding leak = live(0.1, 2_400).cause();

        assertThat(leak.summary())
                .contains(
                        ": 190 now, growing by 2,400 an hour. Android kills the app at 6,000 proxies, in about 2 hours")
                .endsWith("It has ended in a kill 2 times, last at 1970-01-01 04:59 UTC.");
        assertThat(soak.events)
                .extracting(Event::text)
                .containsExactly(
                        "com.demo was killed at the per-uid proxy limit.",
                        "com.demo was killed at the per-uid proxy limit.");
        assertThat(soak.of(Kind.NEAR_LIMIT)).singleElement().satisfies(near -> {
            assertThat(near.state()).isEqualTo(Finding.State.RESOLVED);
            assertThat(near.fails(Severity.CRITICAL)).isTrue();
        });
    }

    @Test
    void aCrashCountsOnceWhetherTheCountTheLogOrDropboxShowsIt() {
        soak.stepSeconds = 240;
        for (int crashes = 1; crashes <= 3; crashes++) {
            double start = soak.hours;
            soak.recipients = hours -> 300 + 40_000 * (hours - start);
            soak.run(1.25);
            String logged = "04-14 02:59:56.769   " + soak.systemPid++ + "  2994 F art: ";
            soak.observe(Texts.parse(Texts.sample("overflow").replaceAll("(?m)^", logged))
                    .snapshot());
            soak.recipients = hours -> 300;
            soak.run(0.5).observe(Texts.parse(Texts.sample("overflow")).snapshot());

            assertThat(soak.cause().history().crashes()).isEqualTo(crashes);
            assertThat(soak.of(Kind.CRASH))
                    .extracting(crash -> crash.history().crashes())
                    .containsExactly(crashes);
        }
    }

    @Test
    void aLeakThatSpeedsUpInALaterLifeGetsItsNewRate() {
        live(2, 2_000);
        live(2, 150);
        double start = soak.hours;
        soak.fromApp = hours -> 330 + 3_000 * (hours - start);

        assertThat(soak.run(0.25).cause().ratePerHour()).isCloseTo(3_000, withinPercentage(10));
    }

    @Test
    void aSlowerLifeHasItsOwnRateAndTheWorstIsKept() {
        live(2, 2_000);
        Finding leak = live(2, 150).cause();

        assertThat(leak.ratePerHour()).isCloseTo(150, withinPercentage(5));
        assertThat(leak.history().worstRatePerHour()).isCloseTo(2_000, withinPercentage(5));
        assertThat(leak.history().crashes()).isZero();
        assertThat(soak.events)
                .extracting(Event::text)
                .containsExactly("com.demo restarted, which freed what had leaked.");
    }

    @Test
    void aFirstEstimateThatAWarmUpHasRaisedIsNotTheWorst() {
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 30 + 150 * hours + 1_500 * (1 - Math.exp(-hours / 3));
        Finding leak = soak.run(24).cause();

        assertThat(soak.changes).anyMatch(early -> early.ratePerHour() > 300);
        assertThat(leak.history().worstRatePerHour()).isLessThan(200);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 4})
    void whenSystemServerStaysDeadThatIsSaidAtOnceAndItsRiseIsNotResolved(double leakingHours) {
        soak.recipients = hours -> 300 + 2_000 * hours;
        soak.run(leakingHours);
        ProcessTable without = ProcessTable.of(List.of(new ProcessInfo(1, null, 0, "init")));

        for (int day = 0; day < 10; day++) {
            soak.observe(Snapshot.builder()
                    .uptimeSeconds((soak.hours + 1 + 24 * day) * 3_600)
                    .processes(without)
                    .build());

            assertThat(soak.events).extracting(Event::type).containsExactly(Event.Type.SYSTEM_SERVER_DEATH);
            assertThat(soak.of(Kind.DEATH_RECIPIENT_GROWTH)).singleElement().satisfies(rise -> {
                assertThat(rise.state()).isEqualTo(Finding.State.OPEN);
                assertThat(rise.summary()).endsWith("until system_server died.");
            });
            assertThat(soak.diagnosis.undecided().isEmpty())
                    .isEqualTo(!soak.warnings().isEmpty());
        }
    }

    @Test
    void aCountThatStaysAboveTheBaselinesIsNotWithdrawnWhenTheRunOutlastsThem() throws IOException {
        Rules rules = Soak.withFlatBaselines(2);
        Soak night = new Soak(rules);
        night.fromApp = hours -> 30 + 250 * Math.min(hours, 1.5);
        assertThat(night.run(2).cause().summary()).contains("more than in the baselines");
        night.diagnosis = Diagnosis.resume("phone", rules, night.diagnosis.checkpoint());

        assertThat(night.run(6).cause().fails(Severity.WARNING))
                .as(night.cause().line())
                .isTrue();
    }

    @Test
    void onlyACountThatCameDownIsCalledNoLeak() {
        soak.stepSeconds = 300;
        soak.recipients = hours -> 300 + 8_000 * (1 - Math.exp(-hours / 4));

        assertThat(soak.run(36).cause().summary()).contains("has not come down").doesNotContain("no leak");
    }
}
