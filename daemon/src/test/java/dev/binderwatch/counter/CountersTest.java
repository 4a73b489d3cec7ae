package dev.binderwatch.counter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.text.Names;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CountersTest {
    @ParameterizedTest
    @EnumSource(Metric.class)
    void aCounterIsReadByASourceThatTheConfigKnows(Metric metric) {
        assertThat(Stream.of(Cadence.values()).map(Names::of))
                .contains(Counters.of(metric).source());
    }

    @ParameterizedTest
    @EnumSource(Metric.class)
    void aCounterThatCanLeakIsJudgedByOneTestAtLeast(Metric metric) {
        Counter counter = Counters.of(metric);
        boolean byTime =
                counter.leak() != null && counter.leak().load() != null && counter.tracking() != Counter.Tracking.NONE;
        boolean byRounds = counter.inRounds() != Counter.InRounds.LEFT_OUT;

        boolean byHowFull = counter.leak() != null
                && counter.leak().table() != null
                && counter.leak().table().isBuffer();
        assertThat(counter.leak() == null || byTime || byRounds || byHowFull).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {
                "UID_PROXIES, com.demo, 10191, system_server, com.demo, com.demo's proxies in system_server",
                "UID_PROXIES, \"\", 1041, system_server, , uid 1041's proxies in system_server",
                "EDGE_REFS, com.server, com.demo, com.server, com.demo, com.demo's proxies in com.server",
                "DEATH_RECIPIENTS, com.demo, \"\", com.demo, , the death recipients in com.demo",
                "REGISTRY_ENTRIES, uid 1000, receivers, system_server, , uid 1000's receivers in system_server"
            })
    void aSeriesSaysWhoHoldsItsObjectsAndWhoOwnsThem(
            Metric metric, String process, String subject, String holder, String owner, String title) {
        SeriesKey key = new SeriesKey(metric, process, subject);

        assertThat(Counters.holder(key)).isEqualTo(holder);
        assertThat(Counters.owner(key)).isEqualTo(owner);
        assertThat(Counters.title(key)).isEqualTo(title);
    }
}
