package dev.binderwatch.collect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.binderwatch.Texts;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.sources.CounterWatch;
import dev.binderwatch.collect.sources.PerfettoCommand;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.traces.PerfettoConfig;
import dev.binderwatch.snapshot.TraceCounters;
import dev.binderwatch.status.SourceHealth;
import dev.binderwatch.status.SourceHealth.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands for the registries and the trace counters, in Android's own mksh and toybox grep. Scripts are the rest. */
@Tag("real")
class ShellSourcesTest implements Transport {
    private static final String PERSONAL =
            "Account owner@example.com u0\n  requestIntent=dat=mailto:owner@example.com\n";
    private static final String COUNTERS = "printf 'C|2000|JNI Global Refs|510\\nC|4242|JNI Global Refs|7\\n'";

    /** A trace of one packet, with empty ftrace_stats. */
    private static final String QUIET = "printf '\\n\\003\\222\\002\\000'";

    @TempDir
    Path dir;

    private final List<Process> shells = new ArrayList<>();
    private boolean stopped;
    private Sampler sampler;

    @Override
    public synchronized InputStream open(String command) {
        if (stopped) {
            return InputStream.nullInputStream();
        }
        ProcessBuilder shell = new ProcessBuilder("mksh", "-c", command)
                .directory(dir.toFile())
                .redirectErrorStream(true);
        shell.environment().merge("PATH", dir.toString(), (path, ours) -> ours + ":" + path);
        try {
            Process started = shell.start();
            shells.add(started);
            return started.getInputStream();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void pull(String remote, Path local) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void restartAsRoot() {
        throw new UnsupportedOperationException();
    }

    private void program(String name, String script) throws IOException {
        Path draft = Files.writeString(dir.resolve("draft"), "#!/bin/sh\n" + script + "\n");
        assertThat(draft.toFile().setExecutable(true)).isTrue();
        Files.move(draft, dir.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    }

    private void release(int sdk) throws IOException {
        program(
                "getprop",
                "if [ $# = 0 ]; then echo '[ro.build.version.sdk]: [" + sdk
                        + "]'; else cat \"$1\" 2>/dev/null || echo; fi");
    }

    @BeforeEach
    void phone() throws IOException {
        release(34);
        program("grep", "exec toybox grep \"$@\"");
        program("id", "echo 'uid=2000(shell)'");
        program("ps", "printf 'PID PPID UID NAME\\n900 600 1000 system_server\\n2000 600 10001 com.demo\\n'");
        program("pm", "echo 'package:com.demo uid:10001'");
        program("ls", "");
        program("dumpsys", "shift 2; cat \"dump $*\"");
        Files.writeString(dir.resolve("sys.boot_completed"), "1\n");
        Config.Builder config = new Config.Builder();
        config.interval = Duration.ofMillis(50);
        config.followLog = false;
        config.every.put(Cadence.REGISTRIES, 5);
        sampler = new Sampler("phone", this, config.build(Map.of()), Bookmarks.NONE, Clock.systemUTC());
    }

    /** A session that is still running would write into the folder while that is deleted. */
    @AfterEach
    void stop() throws InterruptedException {
        sampler.close();
        synchronized (this) {
            stopped = true;
        }
        for (Process shell : shells) {
            assertThat(shell.waitFor(1, TimeUnit.MINUTES))
                    .as("it ends by itself")
                    .isTrue();
        }
    }

    private void dump(String arguments, String text) throws IOException {
        Files.writeString(dir.resolve("dump " + arguments), text);
    }

    private Sample registries() {
        Sample sample = sampler.read(Set.of(Cadence.REGISTRIES, Cadence.PENDING_INTENTS, Cadence.CAPS), List.of());
        assertThat(Stream.concat(sample.dumps().stream(), sample.rejected().stream()))
                .noneMatch(dump -> dump.text().contains("example.com"));
        assertThat(sampler.health().toString()).doesNotContain("example.com");
        return sample;
    }

    private SourceHealth health(String name) {
        return sampler.health().stream()
                .filter(source -> source.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void everyRegistryIsReadAndNothingPersonalIsKept() throws IOException {
        Map<String, String> samples = Map.of(
                "activity intents no.such.package",
                "intent-totals",
                "content",
                "observers",
                "netstats",
                "netstats",
                "appops --watchers",
                "appops",
                "activity broadcasts receivers",
                "receivers",
                "activity providers",
                "providers",
                "connectivity requests",
                "network-requests",
                "alarm",
                "alarms",
                "telephony.registry",
                "telephony");
        for (Map.Entry<String, String> sample : samples.entrySet()) {
            dump(sample.getKey(), PERSONAL.repeat(1_000) + Texts.sample(sample.getValue()) + PERSONAL);
        }

        Sample sample = registries();

        assertThat(sample.snapshot().registries()).hasSize(9).allSatisfy((name, rows) -> {
            assertThat(rows).isNotEmpty();
            assertThat(health(name).bytesRead()).isLessThan(1_000);
        });
    }

    @Test
    void beforeAndroid11TheIntentsAreListedWithoutTheirContents() throws IOException {
        release(29);
        dump("activity intents", Texts.sample("intents").replace("  * UID: 10001 total: 2\n", PERSONAL));

        assertThat(sampler.read(Set.of(Cadence.PENDING_INTENTS), List.of())
                        .snapshot()
                        .registries())
                .isEmpty();
        assertThat(registries().snapshot().registries().get("pending_intents"))
                .singleElement()
                .matches(row -> row.count() == 2 && row.packageName().equals("com.demo"));
    }

    @Test
    void aCutOrStrangeDumpIsAFailedReadAlsoWhenTheFilterDoesNotWork() throws IOException {
        program("grep", "cat");
        dump("content", PERSONAL + Texts.sample("observers").replaceAll("(?s) Total number.*", ""));
        dump("activity intents no.such.package", Texts.sample("intent-totals").replace("  (nothing)\n", ""));
        dump("netstats", PERSONAL);
        dump(
                "activity providers",
                Texts.sample("providers")
                        + "owner@example.com*** SERVICE 'activity' DUMP TIMEOUT (40000ms) EXPIRED ***\n");
        dump("activity broadcasts receivers", Texts.sample("receivers") + "  * ReceiverList{c0a07c9 20");
        dump("appops --watchers", Texts.sample("appops"));
        program("dumpsys", "shift 2; cat \"dump $*\"; [ $1 != appops ]");

        assertThat(registries().snapshot().registries()).isEmpty();
        Map.of(
                        "content_observers", "before the total",
                        "pending_intents", "inside the totals",
                        "netstats_calls", "known format",
                        "provider_connections", "TIMEOUT",
                        "receivers", "incomplete",
                        "appops_watchers", "exit code 1")
                .forEach((name, words) -> {
                    assertThat(health(name).outcome()).as(name).isEqualTo(Outcome.FAILED);
                    assertThat(health(name).problem()).contains(words);
                });
    }

    @Test
    void noDumpsWriterWaitsForASlowGrep() throws IOException {
        // Far more than a pipe holds, so a writer that feeds grep cannot end before grep reads.
        dump("activity broadcasts receivers", Texts.sample("receivers") + PERSONAL.repeat(20_000));
        program("dumpsys", "shift 2; [ \"$2\" = broadcasts ] || exit 0; cat \"dump $*\"; touch released");
        program(
                "grep",
                "case \"$*\" in *ReceiverList*) [ -e released ] || touch waited; sleep 3;; esac; exec toybox grep \"$@\"");

        assertThat(registries().snapshot().registries()).containsOnlyKeys("receivers");
        assertThat(dir.resolve("waited")).doesNotExist();
    }

    @Test
    void aNulAndBytesThatAreNotUtf8HideNoRow() throws IOException {
        String odd = "  extras: \0 caf\u00e9 \u00ff\n";
        Files.writeString(
                dir.resolve("dump activity broadcasts receivers"), odd + Texts.sample("receivers") + odd, ISO_8859_1);

        assertThat(registries().snapshot().registries().get("receivers"))
                .isEqualTo(Texts.parse(Texts.sample("receivers"))
                        .whole()
                        .registries()
                        .get("receivers"));
    }

    @Test
    void aGrepThatCrashesHalfWayIsAFailedRead() throws IOException {
        dump("activity broadcasts receivers", Texts.sample("receivers"));
        program("grep", "toybox grep \"$@\" | head -n 2; exit 139");

        assertThat(registries().snapshot().registries()).isEmpty();
        assertThat(health("receivers").problem()).contains("exit code 139");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
receivers | receivers | activity broadcasts receivers | Filter #0: BroadcastFil
services  | services  | activity services             | intent={dat=mailto:owner@example.com
""")
    void aDeathInTheMiddleOfALineIsAFailedRead(String source, String sample, String arguments, String lastLine)
            throws IOException {
        dump(arguments, Texts.sample(sample) + "    " + lastLine);
        String death = "Error with service 'activity' while dumping: DEAD_OBJECT";
        program("dumpsys", "shift 2; cat \"dump $*\"; echo \"" + death + "\" >&2");

        Sample read = sampler.read(Set.of(Cadence.REGISTRIES, Cadence.SERVICES), List.of());

        assertThat(read.snapshot().registries()).isEmpty();
        assertThat(read.snapshot().services()).isNull();
        assertThat(health(source).problem()).contains(death);
        assertThat(read.rejected()).noneMatch(dump -> dump.text().contains("example.com"));
    }

    @Test
    void withoutDumpsysTheRegistriesAreUnavailable() throws IOException {
        Files.delete(dir.resolve("dumpsys"));

        assertThat(registries().snapshot().registries()).isEmpty();
        assertThat(health("receivers").outcome()).isEqualTo(Outcome.UNAVAILABLE);
    }

    private void perfetto(String script) throws IOException {
        program("perfetto", "base64 -w0 >> sessions; echo >> sessions; echo noise >&2; " + script);
    }

    private List<String> sessions() throws IOException {
        return Files.exists(dir.resolve("sessions")) ? Files.readAllLines(dir.resolve("sessions")) : List.of();
    }

    private Map<Integer, TraceCounters> counters() {
        return sampler.read(Set.of(Cadence.JNI_COUNTERS), List.of()).snapshot().counters();
    }

    private void readUntil(Predicate<Map<Integer, TraceCounters>> done) {
        await().atMost(Duration.ofMinutes(1)).pollInSameThread().until(this::counters, done);
    }

    @Test
    void theConfigArrivesWholeAndPerfettosMessagesStayOutOfTheTrace() throws IOException {
        perfetto(COUNTERS);

        assertThat(counters()).isEqualTo(Map.of(2000, new TraceCounters(null, 510, null, null)));
        assertThat(sessions())
                .containsExactly(Base64.getEncoder()
                        .encodeToString(PerfettoConfig.encode(Duration.ofMillis(50), List.of("dalvik"))));
    }

    @Test
    void aCrashIsToldFromARefusalInPerfettosOwnWords() throws IOException {
        perfetto("exit 1");
        counters();
        assertThat(health("jni_counters").problem()).contains("refused", "exit code 1", "noise");

        perfetto("kill -ILL $$");
        counters();
        assertThat(health("jni_counters").problem()).contains("crashed", "exit code 132", "noise");
    }

    /** adbd hangs up on the shell. Only once that has gone does the terminal pass the hang-up on to perfetto. */
    @Test
    void theShellOfASessionGoesAtAHangUp() throws Exception {
        perfetto("exec sleep 60");
        open(PerfettoCommand.forRelease(34).line(Duration.ofSeconds(30)) + " 2>&1; echo end");
        Process shell = shells.get(0);
        await().until(() -> !sessions().isEmpty());
        List<ProcessHandle> children = shell.descendants().toList();
        try {
            open("kill -HUP " + shell.pid());

            assertThat(shell.waitFor(20, TimeUnit.SECONDS)).isTrue();
        } finally {
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    @Test
    void ourOwnStaleFlagStopsNoSession() throws IOException {
        perfetto(COUNTERS);
        Files.writeString(dir.resolve("debug.atrace.tags.enableflags"), "0x4000\n");

        assertThat(counters()).containsKey(2000);
    }

    @Test
    void aQuietTraceIsNoFailureAndADamagedOneIs() throws IOException {
        perfetto(QUIET);
        assertThat(counters()).isEmpty();
        assertThat(health("jni_counters").outcome()).isEqualTo(Outcome.OK);

        perfetto("printf '\\n\\002\\030\\001\\n\\077\\030'");
        readUntil(counters -> health("jni_counters").outcome() == Outcome.FAILED);
        assertThat(health("jni_counters").problem()).contains("cut or damaged");
    }

    @Test
    void aTraceThatStopsWorkingStaysFailedUntilItWorks() throws IOException {
        perfetto(COUNTERS);
        readUntil(counters -> !counters.isEmpty());
        perfetto("exit 1");
        readUntil(counters -> health("jni_counters").outcome() == Outcome.FAILED);
        for (int read = 0; read < 3; read++) {
            counters();
            assertThat(health("jni_counters").outcome()).isEqualTo(Outcome.FAILED);
        }

        perfetto(COUNTERS);
        assertThat(counters()).containsKey(2000);
    }

    @Test
    void aTraceThatNeverHoldsACounterDoesNotCoverTheTables() throws IOException {
        perfetto(QUIET);
        for (int read = 1; read < CounterWatch.MAX_SILENT_POLLS; read++) {
            counters();
        }
        assertThat(health("jni_counters").outcome()).isEqualTo(Outcome.OK);
        assertThat(sampler.every(Cadence.MEMINFO)).isEqualTo(Cadence.MEMINFO.defaultRounds());

        counters();
        assertThat(health("jni_counters").outcome()).isEqualTo(Outcome.UNAVAILABLE);

        perfetto(COUNTERS);
        readUntil(counters -> health("jni_counters").outcome() == Outcome.OK);
        assertThat(sampler.every(Cadence.MEMINFO)).isGreaterThan(Cadence.MEMINFO.defaultRounds());
    }

    @Test
    void noSessionStartsWhileATestTraces() throws IOException {
        perfetto(COUNTERS);
        Path atrace = Files.writeString(dir.resolve("debug.atrace.user_initiated"), "1\n");
        Path flags = Files.writeString(dir.resolve("debug.atrace.tags.enableflags"), "0x0\n");
        assertThat(counters()).isEmpty();
        assertThat(sessions()).isEmpty();

        Files.delete(atrace);
        readUntil(counters -> !counters.isEmpty());
        readUntil(counters -> !counters.isEmpty());

        Files.writeString(flags, "0xa\n");
        readUntil(counters -> health("jni_counters").outcome() == Outcome.UNAVAILABLE);
        List<String> before = sessions();
        assertThat(counters()).isEmpty();
        assertThat(sessions()).isEqualTo(before);

        Files.writeString(flags, "0\n");
        readUntil(counters -> !counters.isEmpty());
    }

    @Test
    void android12WithoutTheCountersIsLeftAloneAfterATrial() throws IOException {
        release(31);
        perfetto(QUIET);
        for (int read = 0; read < 25; read++) {
            assertThat(counters()).isEmpty();
            assertThat(health("jni_counters").outcome()).isEqualTo(Outcome.UNAVAILABLE);
        }
        await().atMost(Duration.ofMinutes(1)).until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("perfetto phone")));
    }
}
