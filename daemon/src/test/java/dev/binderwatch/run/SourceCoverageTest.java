package dev.binderwatch.run;

import static dev.binderwatch.collect.SourceRead.Outcome.FAILED;
import static dev.binderwatch.collect.SourceRead.Outcome.NOT_RUNNING;
import static dev.binderwatch.collect.SourceRead.Outcome.OFF;
import static dev.binderwatch.collect.SourceRead.Outcome.READ;
import static dev.binderwatch.collect.SourceRead.Outcome.UNAVAILABLE;
import static dev.binderwatch.collect.SourceRead.Outcome.WAITING;
import static dev.binderwatch.config.Cadence.BINDER_STATS;
import static dev.binderwatch.config.Cadence.MEMINFO;
import static dev.binderwatch.config.Cadence.SERVICES;
import static dev.binderwatch.config.Cadence.SERVICE_LIST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.UnreadSource;
import dev.binderwatch.text.Names;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceCoverageTest {
    private final SourceCoverage coverage = new SourceCoverage(List.of("app"));
    private int total;

    private static SourceRead read(Cadence source, Outcome outcome) {
        return new SourceRead(Names.of(source), source, null, outcome, Names.of(outcome), 1);
    }

    private static SourceRead app(Outcome outcome) {
        return new SourceRead("meminfo", MEMINFO, "app", outcome, Names.of(outcome), 1);
    }

    private void rounds(int count, SourceRead... reads) {
        for (int i = 0; i < count; i++, total++) {
            coverage.add(List.of(reads));
            coverage.pass(1);
        }
    }

    private Cover cover(String name) {
        return coverage.covers(1, total).stream()
                .filter(cover -> cover.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"9, COVERED,", "11, UNSEEN, meminfo failed (failed)"})
    void eachSourceMustBeOnScheduleWhateverTheOthersDo(int failing, Cover.State state, String why) {
        rounds(1, read(BINDER_STATS, READ), read(MEMINFO, READ));
        rounds(failing, read(BINDER_STATS, READ), read(MEMINFO, FAILED));
        rounds(1, read(BINDER_STATS, READ), read(MEMINFO, READ));
        rounds(98 - failing, read(BINDER_STATS, READ), read(MEMINFO, WAITING));

        assertThat(cover("proxies").state()).isEqualTo(state);
        assertThat(cover("proxies").why()).isEqualTo(why);
    }

    @Test
    void whatIsOffOrOnlyAddsNamesIsListedAndDoesNotBlock() {
        rounds(
                10,
                read(BINDER_STATS, UNAVAILABLE),
                read(MEMINFO, READ),
                read(SERVICES, OFF),
                read(SERVICE_LIST, FAILED));

        assertThat(coverage.covers(1, total)).noneMatch(cover -> cover.state() == Cover.State.UNSEEN);
        assertThat(cover("services").describe()).isEqualTo("not covered: services (off)");
        assertThat(coverage.unread())
                .extracting(UnreadSource::source)
                .containsExactly("binder_stats", "services", "service_list");
    }

    @Test
    void whatWasReadButNotJudgedIsOwedUntilItIsReadAgain() {
        rounds(50, read(SERVICES, READ));
        coverage.lost(List.of(read(SERVICES, READ)));
        rounds(25, read(SERVICES, WAITING));
        rounds(25, read(SERVICES, READ));

        assertThat(cover("services").describe()).startsWith("seen for only 75% of the run: services failed (a bug");
    }

    @Test
    void aSourceMayGoOnlyIfAnotherTakesOver() {
        rounds(5, read(BINDER_STATS, READ), read(MEMINFO, READ), read(SERVICES, READ));
        rounds(5, read(BINDER_STATS, UNAVAILABLE), read(MEMINFO, READ), read(SERVICES, UNAVAILABLE));

        assertThat(cover("proxies").share()).isEqualTo(1);
        assertThat(cover("services").share()).isEqualTo(0.5);
    }

    @Test
    void aNamedProcessMustBeReadOnceAndMayThenComeAndGo() {
        rounds(50, read(MEMINFO, READ), app(NOT_RUNNING));

        assertThat(cover("app").describe()).isEqualTo("never seen: not_running");
        rounds(1, read(MEMINFO, READ), app(READ));
        rounds(50, read(MEMINFO, READ), app(NOT_RUNNING));
        assertThat(cover("app").state()).isEqualTo(Cover.State.COVERED);
    }

    @ParameterizedTest
    @CsvSource({"READ, NOT_COVERED", "UNAVAILABLE, UNSEEN"})
    void gentleIsExcusedOnlyWhileTraceCountersCanRaiseASuspicion(Outcome counters, Cover.State state) {
        rounds(10, read(MEMINFO, Outcome.HELD_BACK), read(Cadence.JNI_COUNTERS, counters));
        assertThat(cover("proxies").state()).isEqualTo(state);
    }

    @Test
    void aTraceThatNeverCarriesACounterDoesNotExcuseGentle() {
        List<SourceRead> reads = List.of(read(MEMINFO, Outcome.HELD_BACK), read(Cadence.JNI_COUNTERS, READ));
        coverage.add(new Sample(Snapshot.EMPTY, List.of(), List.of(), true, 0, reads, false));
        coverage.pass(++total);
        assertThat(cover("references").why()).contains("Leave out --gentle");
    }
}
