package dev.binderwatch.offline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Resource;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Android 13's own ART, debuggerd and perfetto wrote, against what the programs there really held. */
class Android13Test {
    private static Analysis.Result analyze(String file) throws IOException {
        return Pastes.analyze(Pastes.resource("/android13/" + file));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            debuggerd-j.txt | findings=0; processes[0].global_refs=946; processes[0].weak_global_refs=22; stderr=
            sigquit.txt | findings=0; processes[0].name=system_server; processes[0].global_refs=319; processes[0].weak_global_refs=20; stderr=
            tombstone-global.txt | findings=1; holder=com.example.leaky; resource=global_refs; subject=Leak$Held; global_ref_classes[Leak$Held]=51104; advice!~NewWeakGlobalRef; stderr=
            tombstone-weak.txt | findings=1; holder=com.example.weak; resource=weak_global_refs; global_ref_classes[Leak$Held]=51188; advice~DeleteWeakGlobalRef; advice!~If it is a Binder; stderr=
            """)
    void eachFileGivesItsTrueValues(String file, String conditions) throws IOException {
        Pastes.check(analyze(file), conditions);
    }

    @Test
    void aLogThatEndsBeforeTheTombstoneNamesTheProcessAndNotItsMainThread() throws IOException {
        assertThat(analyze("logcat-overflow.txt").findings())
                .extracting(Finding::holder, Finding::resource)
                .containsExactlyInAnyOrder(
                        tuple("com.example.leaky", Resource.GLOBAL_REFS),
                        tuple("com.example.weak", Resource.WEAK_GLOBAL_REFS));
    }

    @ParameterizedTest
    @CsvSource({"main, pid 77", "Binder:77_2, pid 77", "surfaceflinger, surfaceflinger"})
    void theNameInLibcsLineCountsOnlyIfItCanBeThatOfAProcess(String name, String holder) {
        Pastes.check(
                Pastes.analyze("F/art( 77): global reference table overflow (max=51200)\n"
                        + "F/libc( 77): Fatal signal 6 (SIGABRT), code -1 (SI_QUEUE) in tid 78 (x), pid 77 (" + name
                        + ")\n"),
                "holder=" + holder);
    }

    @Test
    void bothTablesOfOneLogAreListed() throws IOException {
        assertThat(analyze("logcat-overflow.txt").snapshots().get(0).referenceTables())
                .extracting(table -> table.process(), table -> table.weak(), table -> table.classes()
                        .get("Leak$Held"))
                .containsExactly(tuple("com.example.leaky", false, 51_104), tuple("com.example.weak", true, 51_188));
    }

    @Test
    void theTraceHasTheCountersOfTheLeakingAndTheHealthyProcesses() throws IOException {
        assertThat(analyze("counters.pftrace").snapshots().get(0).processes())
                .extracting(
                        process -> process.pid(), process -> process.globalRefs(), process -> process.weakGlobalRefs())
                .hasSize(4)
                .contains(tuple(421, 690, null), tuple(422, null, 356));
    }
}
