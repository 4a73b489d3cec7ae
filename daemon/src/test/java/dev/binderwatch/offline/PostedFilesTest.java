package dev.binderwatch.offline;

import static dev.binderwatch.Texts.sample;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps and logs in the forms in which people post them. */
class PostedFilesTest {
    private static final String NOISE = "05-06 10:00:01.000   900   901 I Wifi: scan 3 of 7 done\n".repeat(1_500);
    private static final String OVERFLOW = "F/art( 77): global reference table overflow (max=51200)\n";

    enum Wrapper {
        QUOTED(text -> text.replaceAll("(?m)^", "> ")),
        QUOTED_TWICE(text -> "On Monday you wrote:\n" + text.replaceAll("(?m)^", ">>")),
        FENCED(text -> "It shows:\n```text\n" + text + "```"),
        CODE_ON_EACH_LINE(text -> text.replaceAll("(?m)^.+$", "`$0`")),
        MARKDOWN_ESCAPES(text -> text.replaceAll("[*_#\\[\\]]", "\\\\$0")),
        HTML(text -> "<pre>" + StringEscapeUtils.escapeHtml4(text).replace("\n", "<br>\n") + "</pre>"),
        JSON_STRING(text -> "{\"id\": 7, \"output\": \"" + StringEscapeUtils.escapeJson(text) + "\", \"exit\": 0}"),
        JSON_LINES(text -> text.lines()
                .map(line -> '"' + StringEscapeUtils.escapeJson(line) + "\",\n")
                .collect(Collectors.joining())),
        LINK(text -> "https://example.org/new?body=" + URLEncoder.encode(text, UTF_8)),
        CI_LOG(text -> text.replaceAll("(?m)^", "2026-01-02T03:04:05.1234567Z ")),
        LOGGED(text ->
                text.replaceAll("(?m)^(.*)\n", "05-06 10:00:01.000  70  71 I Dump: $1\nI/Wifi( 900): scan done\n")),
        STUDIO_EXPORT(text -> studio(70, "Dump", text));

        @SuppressWarnings("ImmutableEnumChecker")
        private final UnaryOperator<String> wrap;

        Wrapper(UnaryOperator<String> wrap) {
            this.wrap = wrap;
        }
    }

    private static String studio(int pid, String tag, String text) {
        return text.lines()
                .map(line -> """
                        {"header": {"logLevel": "ERROR", "pid": %d, "tid": 9, "processName": "com.demo.studio",
                          "tag": "%s", "timestamp": {"seconds": 1760000000, "nanos": 5}},
                         "message": "%s"}""".formatted(pid, tag, StringEscapeUtils.escapeJson(line)))
                .collect(Collectors.joining(",\n", "{\"logcatMessages\": [\n", "]}\n"));
    }

    private static String misread(String file) throws IOException {
        try (InputStream in = PostedFilesTest.class.getResourceAsStream("/misread/" + file)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static void check(String text, String conditions) {
        Pastes.check((text.replace('¶', '\n') + "\n").getBytes(UTF_8), conditions);
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/misread/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void eachFileGivesItsResultHoweverItWasSaved(String file, String conditions) throws IOException {
        String text = misread(file);

        Pastes.check(text.getBytes(UTF_8), conditions);
        for (SavedFilesTest.Saving saving : SavedFilesTest.Saving.values()) {
            Pastes.check(saving.of(text), conditions);
        }
        check(Wrapper.QUOTED.wrap.apply(text), conditions);
    }

    @ParameterizedTest
    @EnumSource
    void everyDumpIsReadThroughItsWrapping(Wrapper wrapper) {
        for (String name : Texts.SAMPLES) {
            boolean loggedAgain = wrapper.compareTo(Wrapper.LOGGED) >= 0
                    && List.of("overflow", "proxymap", "packages").contains(name);
            if (!loggedAgain) {
                Analysis.Result result = Pastes.analyze(wrapper.wrap.apply(sample(name)));

                assertThat(result.snapshots())
                        .as(name)
                        .isEqualTo(Pastes.analyze(sample(name)).snapshots());
                assertThat(result.warnings()).as(name).isEmpty();
            }
        }
    }

    @Test
    void aCrashInAnExportOfAndroidStudioKeepsItsProcessEvenIfTheFileIsCut() {
        String export = studio(
                77,
                "art",
                "global reference table overflow (max=51200)\nSummary:\n50000 of a.B (50000 unique instances)");

        for (String text : List.of(export, export.replace("\n", ""), export.substring(0, export.length() - 6))) {
            check(text, "holder=com.demo.studio; subject=a.B");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {OVERFLOW, "JNI ERROR (app bug): global reference table overflow (max=51200)"})
    void aCrashBelowADumpIsNotTakenForPartOfIt(String crash) {
        check(sample("state") + crash, "kind=crash");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Local Binders: 30000 Proxy Binders: 52 | value=30000; summary~The process keeps; processes[0].pid=null; processes[0].death_recipients=null; stderr=
            MEMINFO in pid 7 [a.b]¶Local Binders: 30000 Proxy Binders: 52¶Death Recipients: 3 | holder=a.b; processes[0].death_recipients=3
            Local Binders: 30 Proxy Binders: 52¶Parcel memory: 12 Parcel count: 51 | findings=0; stderr~is cut
            Local Binders: 30 Proxy Binders: 52¶Local Binders: 31 Proxy Binders: 52 | snapshots=2
            """)
    void theLinesThatGrepLeavesOfMeminfoAreRead(String text, String conditions) {
        check(text, conditions);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            INPUT MANAGER (dumpsys input)¶Event Hub State:¶BuiltInKeyboardId: -2 | stderr~`dumpsys input`; stderr~/proc/PID
            ACTIVITY MANAGER ACTIVITIES (dumpsys activity activities)¶Display #0 | stderr~`dumpsys activity activities`; stderr~binder-proxies
            MemTotal:        3801220 kB | stderr~/proc/meminfo
            DUMP OF SERVICE wifi:¶Wi-Fi is enabled | stderr~`dumpsys wifi`
            """)
    void aDumpWithoutCountsIsNamedWithTheCommandThatWouldHelp(String text, String conditions) {
        check(text, conditions + "; exit=2; stderr!~not a dump");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[    5.186231] IPv6: ADDRCONF(NETDEV_CHANGE): eth0: link becomes ready",
                "<6>[51638.232887][T17149] binder: undelivered transaction 597284, process died.",
                "[monodroid] one¶[Choreographer] two¶[libEGL] three",
                "I Sync: one¶D Sync: two¶W Sync: three",
                "{¶\"logcatMessages\": []¶}",
                "I/Ble( 7): Found 3 services:¶I/Ble( 7): 12.5 300",
                "Drop box contents: 1 entries¶========================================¶2026-01-02 03:04:05 SYSTEM_BOOT (text, 9 bytes)"
            })
    void aHealthyLogIsReadAndHasNoFindings(String text) {
        check(text, "exit=0; findings=0; stderr=; uptime_seconds=null");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "I/ActivityManager( 1): Start proc 77:a.b/u0a7 for service {a.b/a.b.C}",
                "I/ActivityManager( 1): Start proc a.b for activity a.b/.C: pid=77 uid=10007 gids={}",
                "I/am_proc_start( 1): [0,77,10007,a.b,top-activity,{a.b/a.b.C}]",
                "---------------------------- PROCESS STARTED (77) for package a.b ----------------------------"
            })
    void aPidIsNamedByItsLastStartHoweverFarAbove(String start) {
        String before = start.replace("a.b", "c.earlier") + "\n";
        String after = start.replace("a.b", "c.later") + "\n";

        check(before + start + "\n" + OVERFLOW + after, "holder=a.b");
        check(NOISE + before + NOISE + start + "\n" + NOISE + OVERFLOW + after, "holder=a.b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            I/ActivityManager( 1): Killing 77:a.b:job/u0a7 (adj 0): crash | holder=a.b:job
            W/ActivityManager( 1): Spurious death for ProcessRecord{1f 77:a.b/u0a7} | holder=a.b
            I/ActivityManager( 77): Start proc 90:a.b/u0a7 for service | holder=system_server
            W/Binder( 77): at com.android.server.wm.Session.relayout(Session.java:1) | holder=system_server
            W/System.err( 77): Remote stack trace:¶W/System.err( 77): at com.android.server.wm.Session.relayout(Session.java:1) | holder=pid 77
            W/Nsd( 77): at com.android.server.connectivity.NetworkMonitor.run(NetworkMonitor.java:1) | holder=pid 77
            """)
    void aPidIsNamedByAnyLineThatIsSureOfIt(String line, String conditions) {
        check(OVERFLOW + line, conditions);
    }

    @Test
    void aProcessIsSaidToBeOfAPackageOnlyIfSomethingShowsIt() throws IOException {
        String receivers = misread("receivers-package.txt");

        check(receivers, "registries[0].package=null");
        check(receivers.replace(".persistent", ":sync"), "registries[0].package=org.example.core");
        check("package:org.example.core uid:10140\n" + receivers, "registries[0].package=org.example.core");
    }

    @Test
    void onlyTheDebuggersOwnFramesBringItsHint() throws IOException {
        String text = misread("weak-debugger.txt").replaceAll("(?m)^.*(ObjectRegistry|Dbg|JDWP).*\n", "");

        check(text + "\"JDWP\" daemon prio=5 tid=4 WaitingInMainDebuggerLoop", "kind=crash; advice!~ebugger");
    }
}
