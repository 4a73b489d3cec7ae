package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Finding;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PostedReportsTest {
    private static final String AM = "05-06 10:00:02.301  1400  1460 I ActivityManager: ";
    private static final String OVERFLOW =
            "JNI ERROR (app bug): global reference table overflow (max=51200)global reference table dump:\nSummary:\n";
    private static final String NOISE = "05-06 10:00:01.000   900   901 I Wifi: scan 3 of 7 done\n".repeat(1_500);

    private static String report(String file) throws IOException {
        try (InputStream in = PostedReportsTest.class.getResourceAsStream("/reports/" + file)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    /** In the tables below, ¶ stands for a line end. */
    private static Analysis.Result analyze(String text) {
        return Pastes.analyze(text.replace('¶', '\n') + "\n");
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/reports/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void eachReportGivesItsResult(String file, String conditions) throws IOException {
        Analysis.Result result = Pastes.analyze(report(file));

        Pastes.check(result, conditions);
        assertThat(result.findings()).hasSizeLessThan(2);
        assertThat(result.warnings()).hasSize(result.findings().isEmpty() ? 1 : 0);
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/reports/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void aReportInALinkOrWithTabsOrNarrowLinesGivesTheSameResult(String file, String conditions) throws IOException {
        String text = report(file);

        Pastes.check(Pastes.analyze("https://example.org/new?body=" + URLEncoder.encode(text, UTF_8)), conditions);
        Pastes.check(Pastes.analyze(text.replaceAll(" {2,}", "\t")), conditions);
        Pastes.check(Pastes.analyze(text.replace('\n', '\u2028')), conditions);
        Pastes.check(Pastes.analyze(text.replaceAll("(?m)(?=.{61})(.{20,60}) ", "$1\n")), conditions);
    }

    @Test
    void aNumberThatATerminalOfAnyWidthBrokeIsWhole() {
        Pastes.check(
                analyze(AM + "Too many receivers, total of 10¶00, registered for pid: 1, callerPackage: a.b"),
                "limit=1000");
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/reports/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void aReportCopiedFromATerminalGivesTheSameResult(String file, String conditions) throws IOException {
        for (int columns : new int[] {80, 100, 120, 132}) {
            Pastes.check(Pastes.analyze(report(file).replaceAll(".{" + columns + "}(?=.)", "$0\n")), conditions);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Killing 1:a.b/u10a88 (adj 0): Too many Binders sent to SYSTEM | subject=uid 1010088; culprit=a.b
            Killing 1:a.b:box/u0a88i12 (adj 0): Too many Binders sent to SYSTEM | subject=uid 99012; culprit=a.b:box
            Killing 1:a.b:box/u0i12 (adj 0): Too many Binders sent to SYSTEM | subject=uid 99012
            Killing 1:a.b:box/u0a88i-8998 (adj 0): Too many Binders sent to SYSTEM | subject=uid 90002
            Killing 1:a.bt/1002 (adj -700): Too many Binders sent to SYSTEM | subject=uid 1002; culprit=null; summary~a.bt
            Killing 1:a.b:my-job/u0a7 (adj 0): Too many Binders | culprit=a.b:my-job
            Killing 1:<my app>/u0a7 (adj 0): Too many Binders sent to SYSTEM | subject=uid 10007; culprit=null
            Killing 1:a.b (adj 0): Too many Binders sent to SYSTEM | subject=null; culprit=a.b
            Killing 1:**a.b**/u0a7 (adj 0): `Too many Binders sent to SYSTEM` | culprit=a.b
            Killing 1\uff1aa.b/u0a7\uff08adj 0\uff09\uff1aToo many Binders sent to SYSTEM | culprit=a.b
            [User=0,PID=1,Process Name=a.b,OomAdj=0,Reason=Too many Binders sent to SYSTEM] | culprit=a.b
            process=a.b reason=9 (EXCESSIVE RESOURCE USAGE) subreason=29 (EXCESSIVE BINDER OBJECTS) | culprit=a.b
            Uid 10007 [a.b] sent too many Binders to uid 1000 | subject=uid 10007; culprit=a.b
            uid 1000 sent too many Binder proxies to uid 10140 | severity=info
            Killing 1:a.b/u0a7 (adj 0): empty¶Killing 2:c.d/u0a8 (adj 0): Too many Binders¶sent to SYSTEM | culprit=c.d
            Killing 1:a.b/u0a7 (adj 0): Too many Binders sent to SYSTEM¶Killing 2:c.d/u0a7 (adj 0): Too many Binders sent to SYSTEM | culprit=null; summary~a.b, c.d
            Killing 1:a.b:x/u0a7 (adj 0): Too many Binders sent to SYSTEM¶Killing 2:a.b/u0a7 (adj 0): Too many Binders sent to SYSTEM | culprit=a.b
            Uid 10007 sent too many Binders to uid 1000¶[0,1,a.b,0,Too many Binders sent to SYSTEM] | subject=uid 10007; culprit=a.b
            Uid 1041 sent too many Binders to uid 1000 | kind=proxy_growth; severity=warning; summary!~kill
            Uid 1000 sent too many Binders to uid 1000 | kind=proxy_growth; summary!~kill
            Uid 1000 sent too many (5750) Binders to uid 1000 | kind=proxy_growth; value=5750
            Too many binder proxy objects sent to uid 10140 from uid 1000 (1000 proxies held) | severity=info
            Too many binder proxy objects sent to uid 1000 from uid 10007 (1000 proxies held) | severity=info; summary!~kill
            Too many binder proxy objects sent to uid 10140 from uid 1000 (2500 proxies held) | severity=warning
            Still too many binder proxy objects sent to uid 1000 from uid 10007 (-1073729823 proxies held) | kind=crash; value=12001
            """)
    void aKillIsToldOnceAndOnlyOfThoseWhoCanBeKilled(String text, String conditions) {
        Analysis.Result result = analyze(AM + text);

        Pastes.check(result, conditions);
        assertThat(result.findings()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            50800 of java.lang.Class (340 unique instances)¶90 of a.B (90 unique instances) | subject=java.lang.Class; advice~FindClass
            25690 of java.lang.Class (340 unique instances)¶25301 of a.B (25301 unique instances) | subject=a.B; summary~filled by
            49100 of a.Service$DeathRecipient (1 unique instances) | advice~same recipient; summary~1 unique instance
            49100 of a.Service$DeathRecipient (49100 unique instances) | advice!~same recipient; advice~unlinkToDeath
            49100 of a.Watcher (1 unique instances) | advice~linkToDeath
            25301 of float[] (4 elements) (3 unique instances)¶25000 of float[] (2 elements) | advice~Unity; summary~50,301
            30000 of java.lang.Class (340 unique instances)¶8500 of a.B (8500 unique instances)¶8400 of a.C (8400 unique instances) | subject=a.B; summary~8,400 of a.C
            50,000 of a.B $ 1 (50,000 unique instances) | subject=a.B$1; summary~50,000
            15000 of a.B (15000 unique instances) | subject=a.B; summary!~filled by
            341 of a.B (341 unique instances) | subject=null; summary~50,859; summary!~cleared
            48777 of com.android.server.am.Servi¶ceRecord (48777 unique instances) | subject=com.android.server.am.ServiceRecord
            """)
    void aSummaryIsOnlySaidToShowWhatItDoes(String rows, String conditions) {
        Pastes.check(analyze(OVERFLOW + rows), conditions + "; value=51200");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            Summary:¶48777 of a.B (48777 unique instances) | subject=a.B; value=null
            48777 of a.B (48777 unique instances) | kind=crash; subject=a.B
            51199: cleared jweak¶51198: cleared jweak¶Summary:¶4619 of java.lang.Class (4619 unique instances) | resource=weak_global_refs; subject=null
            F system_server: global reference table overflow (max=51200) | holder=system_server
            1-2/system_process A/zygote: global reference table overflow (max=51200) | holder=system_server
            10:00:00.000  1-2  rg.example.sca  org.example.scan  A  global reference table overflow (max=51200) | holder=org.example.scan
            10:00:00.000  7-8  rg.example.sca  pid-7  A  vm.cc:1] global reference table overflow (max=51200) | holder=pid 7
            package: a.b:12¶process: a.b:sync¶abortMessage: global reference table overflow (max=51200) | holder=a.b:sync
            pid: 0, tid: 0 &gt;&gt;&gt; a.b &lt;&lt;&lt;¶abort¶art::JavaVMExt::AddWeakGlobalRef | holder=a.b; resource=weak_global_refs
            Abort message: 'Abort message too long'¶#00 abort¶#01 art::JavaVMExt::AddGlobalRef | resource=global_refs
            Abort message: 'JNI ERROR (app bug): glo¶#00 abort¶#01 art::JavaVMExt::AddGlobalRef | resource=global_refs
            backtrace:¶#00  pc 4e40c libc.so (abort+164)¶#00  pc 386f00 libart.so (art::JavaVMExt::AddGlobalRef+268) | resource=global_refs
            art::JavaVMExt::AddGlobalRef¶android::base::LogMessage::~LogMessage¶abort | resource=global_refs
            art::LogMessage::~LogMessage()¶art::IndirectReferenceTable::Add()¶art::JNI::NewGlobalRef() | resource=global_refs
            "main" prio=10 tid=1 Runnable¶native: #04 art::Runtime::Abort¶native: #06 art::JavaVMExt::AddGlobalRef | resource=global_refs
            package: a.b:12, targetSdk 34¶abortMessage: global reference table overflow (max=51200) | holder=a.b
            // CRASH: a.b (pid 7)¶// global reference table overflow (max=51200) | holder=a.b
            10:00:00.000  9-9  DEBUG  a.b  A  Abort message: 'global reference table overflow (max=51200)' | holder=a.b
            F/art(7): global reference table overflow (max=51200)¶I/ActivityManager(1): Process a.b (pid 7) has died | holder=a.b
            Too many receivers, total of 1000, registered for pid: 7,¶Too many receivers, total of 1000, registered for pid: 7, callerPackage: a.b | culprit=a.b
            Too many bind requests(999+) for service Intent { cmp=c.d/c.d.Bil¶Too many bind requests(999+) for service Intent { cmp=c.d/c.d.Billing } | subject=c.d/c.d.Billing
            Process: a.b, PID: 7¶java.lang.SecurityException: Too many PendingIntent created for uid 10007 | severity=critical; culprit=a.b
            Too many PendingIntent created for uid 10007->9900 | severity=warning; value=9900
            Observer registered too many times. Leak? cpid=7 cuid=10007 cpkg= url=content://a | culprit=null; summary~10007
            Binder ProxyMap has too many entries: 20,410 (total), 20,410 (uncleared), 405 (uncleared after GC)¶BinderProxy$ProxyMap.set (BinderProxy.java:2)¶a.ISink$Stub.onTransact (ISink.java:8) | summary~405; summary~a.ISink
            BinderProxy descriptor histogram (top 10):¶1. a.IOne x5810¶[#2](https://example.org/2): a.ITwo \u00d7390 | proxies_by_interface[a.IOne]=5810; proxies_by_interface[a.ITwo]=390
            I am_crash: [77,0,a.b,9,java.lang.IllegalStateException,Too many bind requests(999+) for service Intent { cmp=c.d/.E }] | culprit=a.b
            """)
    void aCutReportStillNamesWhatItCan(String text, String conditions) {
        Pastes.check(analyze(text), conditions);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(adj 0): Too many Binders sent to SYSTEM",
                "Abort message: 'JNI ERROR (app bug): global refer",
                "2 of android.view.Display (1 unique instances)",
                "at android.os.BinderProxy$ProxyMap.set(BinderProxy.java:230)",
                "java.lang.SecurityException: Caller uid 10231 cannot set freezer state",
                "java.lang.IllegalStateException: Too many receivers",
                "V Binder  : BinderProxy descriptor histogram (top 10):",
                "BinderProxy descriptor histogram (top 10):¶#1: a.IOne x5810",
                "#03 pc 00236c99 libart.so (art::JavaVMExt::AddGlobalRef(art::Thread*)+204)"
            })
    void theMarksOfACrashGetAWarningThatSaysWhatIsMissing(String text) {
        Analysis.Result result = analyze(text);

        assertThat(result.findings()).isEmpty();
        assertThat(result.warnings()).singleElement().asString().contains("Missing: the");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*** *** ***¶signal 11 (SIGSEGV)¶backtrace:¶#00 pc 1 libart.so (art::JavaVMExt::AddGlobalRef+4)",
                "Abort message: 'Check failed: x'¶#00 abort¶#01 art::Runtime::Abort¶#02 art::JavaVMExt::AddGlobalRef",
                "*** *** ***¶signal 6¶#00 abort¶#01 main¶--- --- ---¶pid: 1, tid: 2¶#00 art::JavaVMExt::AddGlobalRef",
                "pid: 5, tid: 6, name: worker  >>> a.b <<<¶signal 11 (SIGSEGV), code 1",
                "java.lang.NullPointerException¶at a.B.run(B.java:1)",
                "Abort message: 'JNI DETECTED ERROR IN APPLICATION: use of deleted global reference 0x2a'",
                AM + "\"main\" prio=5 tid=1 Waiting¶native: #00 syscall¶native: #02 art::JavaVMExt::AddWeakGlobalRef",
                AM + "Killing 1:a.b/u0a7 (adj 900): excessive binder traffic during cached",
                AM + "BinderProxy map growth! bucket size = 21 total = 4100",
                AM + "global reference table dump:¶Last 10 entries (of 900):¶Summary:¶600 of a.B (600 unique instances)"
            })
    void unrelatedTextStaysQuiet(String text) {
        Analysis.Result result = analyze(text);

        assertThat(result.findings()).isEmpty();
        assertThat(result.warnings()).isEmpty();
    }

    @Test
    void aLocalOverflowIsNoFinding() {
        Analysis.Result result = analyze(OVERFLOW.replace("global", "local").replace("51200", "8388608")
                + "8388000 of java.lang.String (8388000 unique instances)");

        assertThat(result.findings()).isEmpty();
        assertThat(result.warnings()).singleElement().asString().contains("no Binder leak");
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/reports/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void aReportDeepInALogIsFoundToo(String file, String conditions) throws IOException {
        Pastes.check(Pastes.analyze(NOISE + report(file) + NOISE), conditions);
    }

    @Test
    void aRoutineMessageDeepInALogKeepsItsWriter() {
        String warning =
                "[ 05-06 10:00:02.301  1400: 1460 W/JavaBinder ]\nReleasing leaked death recipient: a.-$$Lambda$B\n";

        assertThat(Pastes.analyze(NOISE + warning + NOISE).warnings())
                .singleElement()
                .asString()
                .contains("pid 1400", "a.-$$Lambda$B");
    }

    @Test
    void theInterfacesBesideAKillAreNoClassesOfTheGlobalTable() throws IOException {
        assertThat(analyze(report("kill-drops-interface.txt"))
                        .snapshots()
                        .get(0)
                        .globalRefClasses())
                .isNull();
    }

    @Test
    void aBugreportsKillsAreReadFromExitInfoAndNotConfusedWithOtherExits() throws IOException {
        String killed = report("exit-info.txt");
        String ordinary = killed.replace("mesh", "mail")
                .replace("10277", "10100")
                .replace("29 (EXCESSIVE BINDER OBJECTS)", "3 (TOO MANY EMPTY PROCS)")
                .replace("Too many Binders sent to SYSTEM", "too many empty");

        Analysis.Result result = analyze("== dumpstate: 2025-02-03 11:00:00\n------ DUMPSYS (dumpsys) ------\n"
                + ordinary + killed.substring(killed.indexOf("  package:")));

        assertThat(result.findings()).extracting(Finding::culprit).containsExactly("org.example.mesh");
    }

    @Test
    void twoTombstonesInOneFileKeepTheirOwnProcessAndSummary() throws IOException {
        Analysis.Result result = analyze(report("advice-generic.txt") + report("class-outranks-leak.txt"));

        assertThat(result.findings().stream().map(found -> found.holder() + " " + found.subject()))
                .containsExactlyInAnyOrder(
                        "system_server com.android.server.am.PendingIntentRecord", "org.example.game float[]");
    }

    @Test
    void differentLeaksGetDifferentAdvice() {
        assertThat(Stream.of(
                                "com.android.server.am.PendingIntentRecord (49000 unique instances)",
                                "a.DeathRecipient (1 unique instances)",
                                "float[] (4 elements)")
                        .map(row -> analyze(OVERFLOW + "49000 of " + row)
                                .findings()
                                .get(0)
                                .advice()))
                .doesNotHaveDuplicates();
    }
}
