package dev.binderwatch.collect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleTest {
    private static final Attention SUSPICIOUS = new Attention(Set.of(Attention.Need.SENDERS), true, List.of());

    private static final Attention SUSPECT = new Attention(Set.of(), false, List.of("com.demo"));
    private static final Attention NOISE = new Attention(Set.of(Attention.Need.values()), false, List.of());
    private static final int HOUR = 120;

    private final Config.Builder config = new Config.Builder();

    private static long reads(Schedule schedule, int polls, Attention attention, Cadence... sources) {
        return IntStream.range(0, polls)
                .mapToObj(poll -> schedule.next(attention, false))
                .flatMap(Set::stream)
                .filter(Set.of(sources)::contains)
                .count();
    }

    private Schedule schedule() {
        return new Schedule(config.build(Map.of()));
    }

    @Test
    void costlyCallsAreUnderAFifthOfALoopThatMakesAllThreeEachRound() {
        assertThat(reads(schedule(), 1_000, Attention.NONE, Cadence.MEMINFO, Cadence.SERVICES, Cadence.BINDER_PROXIES))
                .isBetween(450L, 3_000L / 5);
    }

    @Test
    void suspicionReadsAtOnceButWithinItsBudget() {
        assertThat(reads(schedule(), 10, SUSPICIOUS, Cadence.BINDER_PROXIES)).isEqualTo(10);
        assertThat(reads(schedule(), 1_000, SUSPICIOUS, Cadence.BINDER_PROXIES)).isBetween(250L, 300L);
    }

    @Test
    void aSourceThatIsSwitchedOffIsNeverRead() {
        config.every.put(Cadence.BINDER_PROXIES, 0);

        assertThat(schedule().next(SUSPICIOUS, true))
                .doesNotContain(Cadence.BINDER_PROXIES)
                .contains(Cadence.SERVICES);
    }

    /** The calls that force a collection or thaw apps, for each poll. */
    private static int[] costlyCalls(Schedule schedule, int processes, int polls, Attention attention) {
        return IntStream.range(0, polls)
                .mapToObj(poll -> schedule.next(attention, false))
                .mapToInt(due -> (due.contains(Cadence.MEMINFO) ? processes : 0)
                        + (due.contains(Cadence.BINDER_PROXIES) ? 1 : 0))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 8})
    void whereCountersWorkNoHourHasMoreThanTwentyCostlyCallsHoweverNoisyThePhone(int processes) {
        Schedule schedule = schedule();
        schedule.countersWork(true);
        schedule.watching(processes);
        int[] calls = costlyCalls(schedule, processes, 72 * HOUR, NOISE);

        assertThat(IntStream.range(0, 71 * HOUR)
                        .map(from -> Arrays.stream(calls, from, from + HOUR).sum()))
                .allMatch(inAnHour -> inAnHour >= 5 && inAnHour <= 20);
    }

    @Test
    void aSuspectBringsBackTheUsualCadenceWhileItIsNewOrClimbs() {
        Schedule schedule = schedule();
        schedule.countersWork(true);

        assertThat(reads(schedule, HOUR, Attention.NONE, Cadence.MEMINFO)).isBetween(7L, 8L);
        assertThat(reads(schedule, 18, SUSPECT, Cadence.MEMINFO)).isEqualTo(18 / 3);
        assertThat(reads(schedule, HOUR, SUSPECT, Cadence.MEMINFO)).isBetween(7L, 9L);
        assertThat(reads(schedule, HOUR, new Attention(Set.of(), true, SUSPECT.suspects()), Cadence.MEMINFO))
                .isEqualTo(HOUR / 3);
    }

    @Test
    void aCadenceThatTheUserSetIsKeptEvenIfItIsTheDefault() {
        config.userCadences.addAll(Set.of(Cadence.MEMINFO, Cadence.BINDER_STATS));
        Schedule schedule = schedule();
        schedule.countersWork(true);
        schedule.costlySu(true);

        assertThat(reads(schedule, HOUR, Attention.NONE, Cadence.MEMINFO)).isEqualTo(HOUR / 3);
        assertThat(reads(schedule, HOUR, Attention.NONE, Cadence.BINDER_STATS)).isEqualTo(HOUR);
    }

    @Test
    void gentleSamplingMakesNoCostlyCallUntilThereIsASuspect() {
        config.gentle = true;
        Schedule schedule = schedule();

        assertThat(costlyCalls(schedule, 1, 10 * HOUR, NOISE)).containsOnly(0);
        assertThat(schedule.next(NOISE, true)).doesNotContain(Cadence.MEMINFO, Cadence.BINDER_PROXIES);
        assertThat(schedule.next(SUSPECT, false)).contains(Cadence.MEMINFO, Cadence.BINDER_PROXIES);
    }

    @Test
    void registriesAreReadOnlyOnSuspicionOrAtAMark() {
        Schedule schedule = schedule();
        schedule.restart();
        Attention asking = new Attention(Set.of(Attention.Need.REGISTRIES), false, List.of());
        Attention urgent = new Attention(Set.of(Attention.Need.REGISTRIES), true, List.of());

        assertThat(reads(schedule, 10 * HOUR, Attention.NONE, Cadence.REGISTRIES))
                .isZero();
        assertThat(reads(schedule, HOUR, asking, Cadence.REGISTRIES)).isEqualTo(HOUR / 10);
        assertThat(reads(schedule, HOUR, urgent, Cadence.REGISTRIES)).isEqualTo(HOUR / 4);
        assertThat(schedule.next(Attention.NONE, true)).contains(Cadence.REGISTRIES);
    }

    @Test
    void aFailedReadIsTriedAgainSoonAndThenLessOften() {
        Schedule schedule = schedule();
        List<Integer> polls = new ArrayList<>();
        for (int poll = 0; poll < 30; poll++) {
            if (schedule.next(Attention.NONE, false).contains(Cadence.BINDER_PROXIES)) {
                polls.add(poll);
                schedule.failed(Cadence.BINDER_PROXIES);
            }
        }

        assertThat(polls).containsExactly(0, 1, 3, 7, 15);
    }

    @Test
    void aDumpThatTimedOutIsNotAskedForAgainAtOnce() {
        Schedule schedule = schedule();
        schedule.overran(Cadence.BINDER_PROXIES);

        assertThat(reads(schedule, 2, SUSPICIOUS, Cadence.BINDER_PROXIES)).isZero();
        assertThat(reads(schedule, 1, SUSPICIOUS, Cadence.BINDER_PROXIES)).isOne();
    }
}
