package dev.binderwatch.detect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What must be found, beside what must stay quiet. */
class TrendShapesTest {
    private static double tooth(double hours, double period, double height) {
        return hours % period / period * height;
    }

    private static double noise(double hours, double deviation) {
        return new SplittableRandom((long) (hours * 1e6)).nextGaussian() * deviation;
    }

    enum Healthy {
        NOISE(hours -> noise(hours, 40)),
        SHORT_TEETH(hours -> tooth(hours, 0.11, 900)),
        TEETH_OF_TWO_HOURS(hours -> tooth(hours, 2, 900)),
        WARM_UP(hours -> 1_200 * (1 - Math.exp(-hours / 2))),
        LONG_TAILED_WARM_UP(hours -> 200 * Math.log1p(hours * 3)),
        CACHE_THAT_FILLS(hours -> Math.min(hours, 3) * 300),
        ONE_STEP(hours -> hours > 7 ? 3_000 : 0),
        TWO_STEPS(hours -> (hours > 7 ? 800 : 0) + (hours > 12 ? 800 : 0)),
        RELEASED_BURST(hours -> hours > 7 && hours < 10 ? 3_500 : 0),
        PHASES(hours -> (int) (hours / 6) % 2 * 1_500 + noise(hours, 10)),
        THREE_PHASES(hours -> (int) (hours / 2) % 3 * 600);

        @SuppressWarnings("ImmutableEnumChecker")
        final DoubleUnaryOperator shape;

        Healthy(DoubleUnaryOperator shape) {
            this.shape = shape;
        }
    }

    enum Leaking {
        IN_MINUTES(36_000, 0, hours -> hours * 36_000),
        IN_HOURS(800, 0, hours -> hours * 800 + noise(hours, 15)),
        IN_A_WEEK(20, 0, hours -> hours * 20 + noise(hours, 10)),
        LATE(60, 30, hours -> Math.max(0, hours - 30) * 60),
        STAIRS(100, 0, hours -> Math.floor(hours / 3) * 300),
        STEEP_STAIRS(2_000, 0, hours -> Math.floor(hours * 8) * 250),
        STAIRS_IN_MINUTES(7_200, 0, hours -> Math.floor(hours * 24) * 300),
        QUICK_UNDER_SHORT_TEETH(3_000, 0, hours -> hours * 3_000 + tooth(hours, 0.07, 300)),
        QUICK_AFTER_A_CALM(1_500, 2, hours -> Math.max(0, hours - 2) * 1_500 + noise(hours, 15)),
        UNDER_TEETH(25, 0, hours -> hours * 25 + tooth(hours, 1.9, 600)),
        UNDER_PHASES(25, 0, hours -> hours * 25 + (int) (hours / 4) % 2 * 500),
        AFTER_A_STEP(40, 0, hours -> hours * 40 + (hours > 3 ? 700 : 0));

        final double perHour;
        final double start;

        @SuppressWarnings("ImmutableEnumChecker")
        final DoubleUnaryOperator shape;

        Leaking(double perHour, double start, DoubleUnaryOperator shape) {
            this.perHour = perHour;
            this.start = start;
            this.shape = shape;
        }
    }

    @ParameterizedTest
    @EnumSource
    void healthyShapesNeverWarnAndLeaveNothingInHindsight(Healthy healthy) {
        Soak soak = new Soak();
        soak.stepSeconds = 120;
        soak.fromApp = hours -> 200 + healthy.shape.applyAsDouble(hours);
        soak.locals = hours -> 500 + 3 * healthy.shape.applyAsDouble(hours);
        soak.run(48);

        assertThat(soak.changes).allMatch(finding -> finding.severity() == Severity.INFO);
        assertThat(soak.diagnosis.conclude(soak.now())).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void leaksWarnBeforeAQuarterOfTheHeadroomWithTheirRateAndCulprit(Leaking leak) {
        for (boolean root : new boolean[] {true, false}) {
            Soak soak = new Soak();
            soak.root = root;
            soak.stepSeconds = leak.perHour > 500 ? 30 : 240;
            soak.fromApp = hours -> 60 + leak.shape.applyAsDouble(hours);
            soak.fromOther = hours -> 3_000 + noise(hours, 5);
            soak.run(Math.min(72, leak.start + (6_000 - 60) / 4.0 / leak.perHour));

            assertThat(soak.cause())
                    .extracting(Finding::kind, Finding::culprit, Finding::limit)
                    .containsExactly(Kind.PROXY_GROWTH, Soak.APP, 6_000);
            assertThat(soak.cause().ratePerHour()).isCloseTo(leak.perHour, withinPercentage(25));
        }
    }

    @Test
    void underTeethTooLargeToWaitForTheRateIsThatOfTheFloor() {
        Soak soak = new Soak();
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 100 + 30 * hours + tooth(hours, 2, 2_400);
        soak.run(49);

        assertThat(soak.diagnosis.conclude(soak.now()))
                .singleElement()
                .satisfies(finding -> assertThat(finding.ratePerHour()).isCloseTo(30, withinPercentage(25)));
    }

    @Test
    void anEightHourSoakCatchesASlowLeak() {
        Soak soak = new Soak();
        soak.fromApp = hours -> 60 + 50 * hours;

        assertThat(soak.run(8).cause().culprit()).isEqualTo(Soak.APP);
    }

    @Test
    void aTotalWithNoOwnersIsHeldToOneUidsLimitOnlyIfItsClimbIsStraight() {
        assertThat(meminfoAlone(hours -> 1_500 + 600 * hours).cause().kind()).isEqualTo(Kind.PROXY_GROWTH);
        assertThat(meminfoAlone(hours -> 1_500 + 600 * hours + 150 * Math.sin(7 * hours))
                        .warnings())
                .isEmpty();
    }

    private static Soak meminfoAlone(DoubleUnaryOperator proxies) {
        Soak soak = new Soak();
        for (; soak.hours <= 3; soak.hours += 0.05) {
            soak.observe(Snapshot.builder()
                    .uptimeSeconds(3_600 * (1 + soak.hours))
                    .objects(900, new ObjectCounts("system_server", 300, (int) proxies.applyAsDouble(soak.hours), 300))
                    .build());
        }
        return soak;
    }

    @Test
    void oneBadReadingNeitherHidesALeakNorResolvesIt() {
        Soak soak = new Soak();
        soak.fromApp = hours -> Math.abs(hours - 1) < 0.005 || Math.abs(hours - 3) < 0.005 ? 0 : 500 + 800 * hours;
        soak.run(4);

        assertThat(soak.cause().ratePerHour()).isCloseTo(800, withinPercentage(5));
        assertThat(soak.changes).allMatch(finding -> finding.state() == Finding.State.OPEN);
    }

    @Test
    void aMonthOfHistoryTakesNoMoreRoomThanADay() {
        Soak soak = new Soak();
        soak.stepSeconds = 300;
        soak.fromApp = hours -> 200 + noise(hours, 30);
        int afterADay = soak.run(24).diagnosis.checkpoint().length;

        assertThat(soak.run(29 * 24).diagnosis.checkpoint().length).isLessThan(afterADay * 3 / 2);
    }

    @Test
    void aLeakThatIsLargeFromItsFirstStairGetsTheRateOfAllItsStairs() {
        Soak stairs = new Soak();
        // Each stair takes five minutes, and one comes every half hour.
        DoubleUnaryOperator entries = hours -> 10 + 1_500 * (Math.floor(2 * hours) + Math.min(1, 12 * (hours % 0.5)));
        stairs.extra = snapshot -> snapshot.registry(
                "content_observers",
                List.of(RegistryRow.ofPackage((int) entries.applyAsDouble(stairs.hours), Soak.APP, 10_001)));

        Finding leak = stairs.run(3.9).cause();

        assertThat(leak.ratePerHour()).isCloseTo(3_000, withinPercentage(25));
        assertThat(leak.summary()).doesNotContain("no longer growing");
    }

    /** An app whose observers are read in every fourth poll, and in the next one too if they have risen. */
    private static Soak observers(DoubleUnaryOperator entries) {
        Soak soak = new Soak();
        soak.extra = snapshot -> {
            long poll = Math.round(soak.hours * 60) % 4;
            int count = (int) entries.applyAsDouble(soak.hours + 1e-9);
            if (poll == 0 || (poll == 1 && count > entries.applyAsDouble(soak.hours - 0.08))) {
                snapshot.registry("content_observers", List.of(RegistryRow.ofPackage(count, Soak.APP, 10_001)));
            }
        };
        return soak;
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 3})
    void batchesThatEachComeBetweenTwoReadingsGetTheirRateFromTheSecondOn(double hoursApart) {
        Soak batches = observers(hours -> 10 + 1_100 * Math.min(4, Math.floor(hours / hoursApart)));
        batches.run(2 * hoursApart + 0.2);

        while (batches.hours < 4.9 * hoursApart) {
            Finding leak = batches.run(0.1).cause();
            assertThat(leak.ratePerHour()).as(leak.line()).isCloseTo(1_100 / hoursApart, withinPercentage(10));
            assertThat(leak.summary()).contains("now, growing by");
        }
        assertThat(batches.run(4 * hoursApart).cause().summary()).contains("no longer growing");
    }

    @Test
    void aLeakThatBeganBetweenTwoDistantReadingsKeepsTheRateOfTheReadingsSince() {
        Soak seldom = new Soak();
        seldom.extra = snapshot -> {
            int count = 10 + (int) (6_000 * Math.max(0, seldom.hours - 1.8));
            if (seldom.hours > 1.99 || Math.round(seldom.hours * 60) % 60 == 0) {
                snapshot.registry("content_observers", List.of(RegistryRow.ofPackage(count, Soak.APP, 10_001)));
            }
        };
        seldom.run(2.03);

        while (seldom.hours < 2.3) {
            assertThat(seldom.run(0.01).cause().summary()).contains("now, growing by 6,000 an hour");
        }
    }

    @Test
    void aFastLeakThatFollowsAHintAboutLoadIsForecastFromItsFirstWarningOn() {
        Soak late = new Soak();
        late.recipients = hours -> 300 + 250 * hours + 2_000 * Math.floor(6 * Math.max(0, hours - 3));
        late.run(4.5);

        assertThat(late.changes.get(0).severity()).isEqualTo(Severity.INFO);
        assertThat(late.changes)
                .filteredOn(finding -> finding.severity() == Severity.WARNING)
                .isNotEmpty()
                .allSatisfy(leak -> {
                    assertThat(leak.secondsToLimit()).as(leak.line()).isNotNull();
                    assertThat(leak.ratePerHour()).as(leak.line()).isCloseTo(12_250, withinPercentage(25));
                });
    }
}
