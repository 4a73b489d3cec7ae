package dev.binderwatch.collect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    private static final Attention SUSPICIOUS = new Attention(Set.of(Attention.Need.SENDERS), true, List.of());

    private final Config.Builder config = new Config.Builder();

    private static long reads(Schedule schedule, int rounds, Attention attention, Cadence... sources) {
        return IntStream.range(0, rounds)
                .mapToObj(round -> schedule.next(attention, false))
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

    @Test
    void aDumpThatTimedOutIsNotAskedForAgainAtOnce() {
        Schedule schedule = schedule();
        schedule.overran(Cadence.BINDER_PROXIES);

        assertThat(reads(schedule, 2, SUSPICIOUS, Cadence.BINDER_PROXIES)).isZero();
        assertThat(reads(schedule, 1, SUSPICIOUS, Cadence.BINDER_PROXIES)).isOne();
    }
}
