package dev.binderwatch.parse;

import static dev.binderwatch.Texts.parse;
import static dev.binderwatch.Texts.sample;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.snapshot.Incident;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IncidentsTest {
    private static final Map<String, Integer> SUMMARY = Map.of("com.demo.Token", 50_100, "byte[]", 1_100);

    private static Incident only(String text) {
        List<Incident> incidents = parse(text).snapshot().incidents();
        assertThat(incidents).hasSize(1);
        return incidents.get(0);
    }

    private static String prefixed(String prefix, String text) {
        return text.lines().map(line -> prefix + line + "\n").collect(Collectors.joining());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "04-14 02:59:56.769  1505  2994 F system_server: ",
                "04-14 02:59:56.769  1000  1505  2994 F system_server: java_vm_ext.cc:673] ",
                "04-14 02:59:56.769 system  1505  2994 F zygote64: runtime.cc:1] indirect_reference_table.cc:255] ",
                "2026-04-14 02:59:56.769123 +0200  1505  2994 F art     : ",
                "1776135596.769  1505  2994 F art     : ",
                "04-14 02:59:56.769 F/art     ( 1505): ",
                "F/art     ( 1505): ",
                "F( 1505) ",
                "F( 1505: 2994) ",
                "2026-04-14 02:59:56.769 1505-2994/system_process A/art: ",
                "04-14 02:59:56.769 1505-2994/? A/art: ",
                "2026-04-14 02:59:56.769  1505-2994  system_server           system_server                        A  ",
                "\u001b[38;5;196m04-14 02:59:56.769  1505  2994 F art     : "
            })
    void anyLogcatPrefixGivesTheSameOverflow(String prefix) {
        Incident incident = only(prefixed(prefix, sample("overflow")));

        assertThat(incident.type()).isEqualTo(Incident.Type.GLOBAL_OVERFLOW);
        assertThat(incident.classes()).isEqualTo(SUMMARY);
        assertThat(incident.pid()).isEqualTo(1505);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[ 04-14 02:59:56.769  1505: 2994 F/art      ]\n",
                "2026-04-14 02:59:56.769  1505-2994  art   system_server   A  "
            })
    void onePrefixMayServeAllLines(String prefix) {
        assertThat(only(prefix + sample("overflow")).classes()).isEqualTo(SUMMARY);
    }

    @Test
    void otherLinesMayStandBetweenTheRows() {
        String text = sample("overflow")
                .lines()
                .map(
                        line -> "04-14 02:59:56.769  1505  2994 F art: " + line
                                + "\n04-14 02:59:56.770  1505  1600 I Sync: 3 of items\n04-14 02:59:56.770  7777  7777 F art:   9 of other.Class\n")
                .collect(Collectors.joining());

        assertThat(only(text).classes()).isEqualTo(SUMMARY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\\n", "\\r\\n", "#012"})
    void newlinesMayBeEscaped(String escape) {
        Incident incident = only("pid: 1505, tid: 2, name: x  >>> system_server <<<\nAbort message: '"
                + sample("overflow").replace("\n", escape) + "'\n");

        assertThat(incident.classes()).isEqualTo(SUMMARY);
        assertThat(incident.process()).isEqualTo("system_server");
    }

    @Test
    void theRuntimeAndTheTombstoneTellOfOneCrash() {
        String tombstone = "pid: 1505, tid: 2, name: x  >>> system_server <<<\nAbort message: '"
                + sample("overflow").substring(0, 80) + "'\n";
        Incident incident =
                only(prefixed("04-14 02:59:56.769  1505  2994 F art: ", sample("overflow") + sample("overflow"))
                        + prefixed("04-14 02:59:58.000  9000  9000 F DEBUG   : ", tombstone));

        assertThat(incident.classes()).isEqualTo(SUMMARY);
        assertThat(incident.process()).isEqualTo("system_server");
    }

    @Test
    void aBareSummaryIsRead() {
        assertThat(only(sample("overflow").substring(sample("overflow").indexOf("  Summary:")))
                        .classes())
                .isEqualTo(SUMMARY);
    }

    @ParameterizedTest
    @CsvSource({"weak global, WEAK_GLOBAL_OVERFLOW", "local, LOCAL_OVERFLOW"})
    void theTableIsToldApart(String table, Incident.Type type) {
        assertThat(only(sample("overflow").replace("global", table)).type()).isEqualTo(type);
    }

    @Test
    void dalvik23NamesItsTableInTheSecondLine() {
        Incident incident = only(
                prefixed(
                        "W/dalvikvm(  602): ",
                        "ReferenceTable overflow (max=51200)\nLast 10 entries in JNI global reference table:\nJNI global reference table summary (51200 entries):\n51000 of La/B; 20B (51000 unique)\n"));

        assertThat(incident.type()).isEqualTo(Incident.Type.GLOBAL_OVERFLOW);
        assertThat(incident.classes()).isEqualTo(Map.of("La/B;", 51_000));
    }

    @Test
    void aProxyMapFailureTakesTheHistogramBeforeIt() {
        Incident incident = only(sample("proxymap"));

        assertThat(incident.type()).isEqualTo(Incident.Type.PROXY_MAP_FAILURE);
        assertThat(incident.count()).isEqualTo(20_440);
        assertThat(incident.classes()).containsEntry("android.bluetooth.IBluetoothHeadset", 19_000);
        assertThat(incident.uids()).isEqualTo(Map.of(1002, 19_500, 1000, 700));
        assertThat(incident.process()).isEqualTo("system_server");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Uid 10088 sent too many Binders to uid 1000 | TOO_MANY_BINDERS | 10088 |
            Too many binder proxy objects sent to uid 1000 from uid 10088 (6000 proxies held) | TOO_MANY_BINDERS | 10088 |
            Killing 41:com.demo/u0a88 (adj 0): Too many Binders sent to SYSTEM | TOO_MANY_BINDERS | 10088 | com.demo
            More than 3000 remote callbacks registered. Recent callers: | EXCESSIVE_CALLBACKS | |
            Timeout executing service: ServiceRecord{1a u0 com.demo/.Sync} | SERVICE_TIMEOUT | | com.demo/.Sync
            Unexpectedly many live BinderProxies: 5000 | MANY_LIVE_PROXIES | |
            bindService exceeded max service connection number per process, callerApp:com.demo intent:x | BIND_REFUSED | | com.demo
            BinderProxy is being destroyed but not unlinked. Releasing leaked death recipient: a.B | LEAKED_DEATH_RECIPIENT | | a.B
            """)
    void warningsOfOneLineAreRead(String message, Incident.Type type, Integer uid, String subject) {
        assertThat(only("04-14 02:59:56.769  1505  2994 W Tag: " + message + "\n"))
                .extracting(Incident::type, Incident::uid, Incident::subject)
                .containsExactly(type, uid, subject);
    }
}
