package dev.binderwatch.offline;

import static dev.binderwatch.parse.traces.Protobuf.nested;
import static dev.binderwatch.parse.traces.Protobuf.number;
import static dev.binderwatch.parse.traces.Protobuf.string;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.protobuf.ByteString;
import dev.binderwatch.Texts;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lists of descriptors, and the files of crash reporters and archivers. */
class CrashReportersTest {
    private static final String NOISE = "05-06 10:00:01.000   900   901 I Wifi: scan 3 of 7 done\n".repeat(1_500);
    private static final String HEADER = "*** ".repeat(16) + "\npid: 52, tid: 53, name: worker  >>> a.b <<<\n";

    private static void check(String text, String conditions) {
        Pastes.check((text.replace('¶', '\n') + "\n").getBytes(UTF_8), conditions);
    }

    private static String rows(int count, String format) {
        return IntStream.range(0, count)
                .mapToObj(fd -> format.replace("#", "" + fd) + "\n")
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvFileSource(resources = "/missed/EXPECTED.tsv", delimiter = '\t', numLinesToSkip = 1)
    void eachFileGivesItsResultHoweverItWasSaved(String file, String conditions) throws IOException {
        byte[] bytes = Pastes.resource("/missed/" + file);

        Pastes.check(bytes, conditions);
        if (file.endsWith(".txt")) {
            for (SavedFilesTest.Saving saving : SavedFilesTest.Saving.values()) {
                Pastes.check(saving.of(new String(bytes, UTF_8)), conditions);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "A/Looper( 7): Could not create wake pipe.  errno=24",
                "E/Net( 7): socket failed: EMFILE",
                "E/Net( 7): open failed, errno = 24",
                "E/CursorWindow( 7): Could not allocate CursorWindow 'a.db' of size 2097152 due to error -24.",
                "E/AndroidRuntime( 7): java.lang.RuntimeException: Could not open input channel pair.  status=-24",
                "F/libc( 7): FORTIFY: FD_ISSET: file descriptor 1500 >= FD_SETSIZE 128"
            })
    void runningOutOfDescriptorsIsOneFailureInAnyWords(String line) {
        check(line, "findings=1; resource=descriptors; holder=pid 7");
        check(NOISE + line + "\n" + NOISE, "findings=1; resource=descriptors; holder=pid 7");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "E/Net( 7): cannot read the system file ItemFile, errno=241",
                "E/Ril( 7): ril_errno=24",
                "FORTIFY: FD_SET: file descriptor -1 < 0¶*** *** *** *** *** *** *** *** *** *** *** *** *** *** *** ***¶pid: 0, tid: 3 >>> a.b <<<¶#00 pc 1 libc.so (abort+1)¶#01 pc 2 libc.so (__FD_SET_chk+1)"
            })
    void likeWordsAreNoFailure(String text) {
        check(text, "exit=0; findings=0; stderr=");
    }

    @Test
    void aListFarBelowItsHeaderJoinsItsOwnCrash() {
        String abort = "Abort message: 'Could not create epoll instance: Too many open files'\n";
        String maps = "    00000070'00000000-00000070'00001000 r-- 0 1000 /system/lib64/libc.so\n".repeat(2_000);
        String other = HEADER.replace("52", "90").replace("a.b", "c.d") + maps + "open files:\n"
                + rows(300, "    fd #: socket:[#] (unowned)");

        check(
                other + HEADER + abort + maps + "open files:\n"
                        + rows(2_000, "    fd #: anon_inode:[eventfd] (owned by unique_fd 0x#)"),
                "findings=1; kind=crash; holder=a.b; subject=eventfd; value=2000; advice~HandlerThread; stderr=");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | '' | findings=0; stderr=
            1000 | '' | findings=0; stderr~a.b had 1,000 file descriptors; stderr~ashmem; stderr~Cursor
            1025 | ......¶(number of FDs: 32700) | findings=1; kind=descriptor_growth; holder=a.b; subject=ashmem; value=32700
            """)
    void aListWithoutAFailureIsJudgedByItsLength(int listed, String end, String conditions) {
        check(HEADER + "open files:\n" + rows(listed, "    fd #: /dev/ashmem") + end, conditions);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.b  51  u0_a1  #u  unix  0t0 1# socket | socket
            a.b  51  u0_a1  #u  IPv6  0t0 1# TCP []:4->[]:443 (CLOSE_WAIT) | socket
            a.b  51  u0_a1  #r  FIFO  0,9  0t0 1# pipe:[1#] | pipe
            a.b  51  u0_a1  #u  0000  0,10  0t0 77 anon_inode:[eventpoll] | eventpoll
            a.b  51  10001  #  ???  ???  ???  ??? /dev/ashmem | ashmem
            lrwx------ 1 u0_a1 u0_a1 64 2026-01-02 03:04 # -> anon_inode:sync_file | sync_file
            """)
    void aListingWithoutItsHeadingSaysWhichKindThereIsMostOf(String row, String kind) {
        check(rows(800, row), "descriptors[0].open=800; findings=1; severity=info; subject=" + kind + "; stderr=");
    }

    @Test
    void lsofCountsOnlyDescriptorsAndRepeatedListsAreASeries() throws IOException {
        String list = new String(Pastes.resource("/missed/lsof.txt"), UTF_8)
                + "ample.notes  5150    u0_a141  mem       REG   253,4   512   9 /system/lib64/libc.so\n";

        check(list + list, "snapshots=2; findings=0; descriptors[0].open=12; descriptors[0].process=org.example.notes");
        check(
                "COMMAND PID USER FD TYPE DEVICE SIZE/OFF NODE NAME¶a.b 51 u0_a1 cwd unknown /proc/51/cwd (readlink: Permission denied)",
                "exit=2; stderr~run-as");
    }

    private static byte[] tombstone(String frame, int descriptors) {
        ByteString thread = nested(2, nested(4, string(4, "abort")), nested(4, string(4, frame)));
        ByteString other =
                nested(2, nested(4, string(4, "abort")), nested(4, string(4, "art::JavaVMExt::AddGlobalRef")));
        List<ByteString> fields = new ArrayList<>(List.of(
                string(2, "a/b/c:12/X/1:user/release-keys"),
                string(4, "2026-02-01 10:00:00+0000"),
                number(5, 52),
                number(6, 53),
                string(9, "a.b"),
                nested(16, number(1, 52), other),
                nested(16, number(1, 53), thread)));
        IntStream.range(0, descriptors)
                .forEach(fd -> fields.add(nested(19, number(1, fd), string(2, "socket:[" + fd + "]"))));
        return ByteString.copyFrom(fields).toByteArray();
    }

    @Test
    void aProtobufTombstoneGivesItsCrashingThreadAndItsOpenFilesEvenIfItIsCut() {
        byte[] select = tombstone("__FD_SET_chk", 1_100);

        Pastes.check(tombstone("main", 50), "exit=0; findings=0; stderr=");
        Pastes.check(select, "findings=1; holder=a.b; subject=socket; value=1100");
        Pastes.check(Arrays.copyOf(select, select.length - 3), "findings=1; holder=a.b; stderr~is cut");
    }

    @Test
    void aZipThatCannotBeReadIsRefusedForItsTrueReason() throws IOException {
        byte[] zip = Pastes.resource("/missed/zip-stored-entry.zip");
        byte[] encrypted = zip.clone();
        encrypted[6] |= 1;
        byte[] wrongChecksum = zip.clone();
        wrongChecksum[0xfa]++;

        Pastes.check(encrypted, "exit=2; stderr~password");
        Pastes.check(wrongChecksum, "exit=2; stderr~damaged");
        Pastes.check(Arrays.copyOf("PK\u0005\u0006".getBytes(UTF_8), 22), "exit=2; stderr~is empty");
        Pastes.check("Rar!\u001a\u0007\u0000".getBytes(UTF_8), "exit=2; stderr~RAR archive");
    }

    /** LZMA, Zstandard under both of its numbers, XZ, PPMd, and a number that names no method. */
    @ParameterizedTest
    @ValueSource(bytes = {14, 20, 93, 95, 98, 77})
    void aZipThatIsPackedByAnotherMethodIsNotCalledDamaged(byte method) throws IOException {
        for (byte sizesFollowTheData : new byte[] {0, 8}) {
            byte[] zip = Pastes.resource("/missed/zip-stored-entry.zip");
            zip[6] = sizesFollowTheData;
            zip[8] = method;

            Pastes.check(zip, "exit=2; stderr~packed by a method; stderr~Unpack it first");
        }
    }

    @Test
    void aDumpOfCallsIsKeptApartAndCannotPass() throws IOException {
        Analysis analysis = new Analysis(
                Rules.DEFAULTS,
                Duration.ofSeconds(30),
                new ByteArrayInputStream(Pastes.resource("/calls/one-leak-api34.txt")),
                Instant.EPOCH,
                round -> {});
        analysis.add(Path.of("-"));
        Analysis.Result result = analysis.finish();

        assertThat(analysis.callDumps()).singleElement().matches(dump -> dump.hasCalls());
        assertThat(result.snapshots()).isEmpty();
        assertThat(analysis.verdict(result, Severity.WARNING).outcome()).isEqualTo(Verdict.Outcome.INCONCLUSIVE);
    }

    @Test
    void aBugreportWithSamsungsCountIsOneSnapshotWithTheLeakOfItsLog() throws IOException {
        check(
                "== dumpstate: 2026-04-02 09:30:00\nUptime: up 0 weeks, 1 day, 2 hours, 3 minutes\n------ SYSTEM LOG (logcat) ------\n"
                        + new String(Pastes.resource("/missed/samsung-fd-count.txt"), UTF_8),
                "snapshots=1; findings=1; kind=descriptor_growth; value=10150");
    }

    @Test
    void samsungsLogAloneCannotPass(@TempDir Path dir) throws IOException {
        String flat =
                new String(Pastes.resource("/missed/samsung-fd-count.txt"), UTF_8).replaceAll("FD: \\d+", "FD: 1300");
        Analysis analysis = Texts.analysis();
        analysis.add(Files.writeString(dir.resolve("log.txt"), flat));

        assertThat(analysis.verdict(analysis.finish(), Severity.WARNING).outcome())
                .isEqualTo(Verdict.Outcome.INCONCLUSIVE);
    }

    @Test
    void anExportedBugIsItsSeriesAndNotItsDescription(@TempDir Path dir) throws IOException {
        Path zip = dir.resolve("bug.zip");
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(zip))) {
            out.putNextEntry(new ZipEntry("bug.md"));
            out.write("<!-- binderwatch export -->\nUid 10007 sent too many Binders to uid 1000\n".getBytes(UTF_8));
            for (int poll = 1; poll <= 2; poll++) {
                out.putNextEntry(new ZipEntry("evidence/00" + poll + "/meminfo.txt"));
                out.write(Texts.sample("meminfo").getBytes(UTF_8));
                out.putNextEntry(new ZipEntry("evidence/00" + poll + "/uptime.txt"));
                out.write((poll + "00.0\n").getBytes(UTF_8));
            }
        }

        Pastes.check(
                Texts.analyze(zip),
                "snapshots=2; findings=0; uptime_seconds=100.0; source~bug.zip!evidence/001; stderr=");
        Pastes.check(Files.readAllBytes(zip), "snapshots=2; findings=0");
    }

    @Test
    void samsungsCountIsTimedByItsLogAndAFlatOneIsNoFinding() throws IOException {
        String log = new String(Pastes.resource("/missed/samsung-fd-count.txt"), UTF_8);
        String inLongLog = NOISE + log.replace("heap(MB)", "heap").replace("\n", "\n" + NOISE.substring(0, 56 * 20));

        assertThat(Pastes.analyze(inLongLog + log).findings()).singleElement().satisfies(leak -> {
            assertThat(leak.value()).isEqualTo(10_150);
            assertThat(leak.ratePerHour()).isCloseTo(18_000, withinPercentage(1));
        });
        check(log.replaceAll("FD: \\d+", "FD: 1300"), "findings=0; descriptors[0].open=1300");
        check("E/Watchdog( 7): !@Sync 3 [2016-01-02 03:04:05.678]", "findings=0; descriptors=null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            android.os.TransactionTooLargeException: data parcel size 9000 bytes Bundle stats: small [size=900] outer [size=8000] a [size=900] inner [size=7000] | stderr~outer > inner, with 7,000 bytes
            W/ActivityStopInfo( 7): Bundle stats:¶W/ActivityStopInfo( 7): photo [size=8000]¶E/AndroidRuntime( 7): android.os.TransactionTooLargeException: data parcel size 9000 bytes | stderr~photo, with 8,000
            Caused by android.os.TransactionTooLargeException: data parcel size 9000 bytes | stderr~9,000 bytes; stderr!~largest
            android.os.TransactionTooLargeException¶at a.B.c(B.java:1) | stderr~no leak
            """)
    void aCallThatWasTooLargeGetsANoteWithItsLargestKey(String text, String conditions) {
        check(text, "findings=0; " + conditions);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            java.lang.Error¶a.b.C.run(SourceFile:2) | exit=0; findings=0
            0  libc.so  0x7a1b2c  abort + 168 | exit=0; findings=0
            Too many open files¶com.android.server.wm.Session.relayout (Session.java:1) | holder=system_server
            \\# Application: a.b¶Fatal Exception: java.io.IOException: Too many open files | holder=a.b
            Cmd line: a.b¶JNI: CheckJNI is off; globals=47310 (plus 90 weak) | holder=a.b; value=47310; processes[0].pid=null
            Uid 10007 exceeded its allotted requests limit | resource=network_callbacks
            Too many Binders sent to SYSTEM | findings=0; stderr~never unregisters; stderr~binderwatch repeat --calls
            $ adb shell cat /dev/binderfs/binder_logs/state¶cat: state: Permission denied | exit=2; stderr~the device's refusal
            one¶two¶cp: x: No such file or directory¶three | exit=2; stderr!~refusal
            """)
    void aShortTextIsReadOrRefusedForItsTrueReason(String text, String conditions) {
        check(text, conditions);
    }
}
