package dev.binderwatch.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.CallTracer;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.sim.TracingResponder;
import dev.binderwatch.lab.wire.DirectDevice;
import dev.binderwatch.snapshot.ProcessInfo;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Holds the product to {@code commands.tsv}, the table of every program that it starts on a device and of the real
 * program that has answered that. The phones here take it down each path that sends a command.
 */
class CommandFormsTest {
    private static final String TABLE = "lab/src/test/resources/commands.tsv";
    private static final List<String> SYSTEM_SERVER = List.of(ProcessInfo.SYSTEM_SERVER);
    private static final Set<String> LINES = new ConcurrentSkipListSet<>();
    private static final Set<String> PROGRAMS = new ConcurrentSkipListSet<>();

    @TempDir
    static Path dir;

    private record Row(String form, String answeredBy) {
        boolean matches(String program) {
            return Pattern.quote(form)
                    .replace("<n>", "\\E\\d+\\Q")
                    .replace("<word>", "\\E\\S+\\Q")
                    .replace("<text>", "\\E.*\\Q")
                    .transform(regex -> Pattern.compile(regex, Pattern.DOTALL))
                    .matcher(program)
                    .matches();
        }
    }

    /** What is done with a phone once it has been polled. */
    private interface Extra {
        void use(Sampler sampler) throws Exception;
    }

    private static List<Row> table() throws IOException {
        return Resources.readLines(Resources.getResource("commands.tsv"), UTF_8).stream()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split("\t+", 2))
                .map(cells -> new Row(cells[0], cells.length > 1 ? cells[1].strip() : ""))
                .toList();
    }

    @BeforeAll
    @Timeout(120)
    static void sendEverything() throws Exception {
        List<Callable<Void>> visits = new ArrayList<>();
        for (int sdk : List.of(19, 23, 28, 30, 33, 34, 36)) {
            visits.add(visit(phone(sdk, Root.ADBD), sampler -> {}));
        }
        visits.add(visit(phone(26, Root.AOSP_SU), CommandFormsTest::dumpHeap));
        visits.add(visit(phone(34, Root.MAGISK_SU), CommandFormsTest::dumpHeap));
        visits.add(visit(phone(34, Root.NONE), sampler -> sampler.proxiesAfterGc(10_091)));
        visits.add(visit(phone(29, Root.NONE), Sampler::earlierKills));
        visits.add(visit(awkwardPhone(), sampler -> {}));
        visits.add(visit(phone(Spec.of(34, Root.NONE, Leak.DESCRIPTORS, 0)), CommandFormsTest::watchDebuggableApp));
        visits.add(visit(phoneWithNews(), sampler -> {}));
        visits.add(visit(tracingPhone(), CommandFormsTest::traceCalls));
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Future<Void> done : threads.invokeAll(visits)) {
                done.get();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private static SimulatedDevice phone(int sdk, Root root) {
        return phone(Spec.of(sdk, root, Leak.NONE, 0));
    }

    /** Its logcat ends at once, since a {@link DirectDevice} would wait for ever on a stream. */
    private static SimulatedDevice phone(Spec spec) {
        SimulatedDevice phone = new SteppedClock(30).drive(spec);
        reply(phone, "logcat .*", Reply.of(""));
        reply(phone, "dumpsys .* binder-proxies \\d+", Reply.of("7\n"));
        return phone;
    }

    /** It refuses each first choice, so that the fallbacks are sent. */
    private static SimulatedDevice awkwardPhone() {
        SimulatedDevice phone = phone(33, Root.ADBD);
        reply(phone, "(print|printf|ps|pm) .*|cat \\S+/state", Reply.failed("no\n", 1));
        return phone;
    }

    /** It has crash reports to read, and a test that starts. */
    private static SimulatedDevice phoneWithNews() {
        SimulatedDevice phone = phone(34, Root.ADBD);
        reply(phone, "date .*", Reply.of("01-01 00:00:00\n"));
        reply(phone, "dumpsys .* dropbox", Reply.of("2026-01-01 00:00:01 system_server_crash (text, 9 bytes)\n"));
        reply(phone, "ls -l /data/tombstones", Reply.of("-rw-r----- 1 root root 9 2026-01-01 00:01 tombstone_00\n"));
        reply(phone, "logcat .*", Reply.of("01-01 00:00:02.000  2000  2001 I TestRunner: started: opens(a.BTest)\n"));
        return phone;
    }

    private static SimulatedDevice tracingPhone() {
        SimulatedDevice phone = phone(34, Root.NONE);
        phone.answer(new TracingResponder());
        return phone;
    }

    private static void traceCalls(Sampler sampler) throws Exception {
        CallTracer tracer = sampler.callTracer();
        assertThat(tracer.isDebuggable("com.demo")).isFalse();
        assertThat(tracer.isDebuggable("com.demo (user 10)")).isFalse();
        tracer.prepare();
        tracer.start();
        tracer.stop();
        tracer.dump();
        tracer.removeFile();
    }

    private static void reply(SimulatedDevice phone, String program, Reply reply) {
        phone.answer(call -> String.join(" ", call.words()).matches(program) ? reply : null);
    }

    private static void watchDebuggableApp(Sampler sampler) {
        for (int poll = 0; poll < 2; poll++) {
            sampler.read(Set.of(Cadence.DESCRIPTORS), List.of(Leak.DESCRIPTORS.app));
        }
    }

    private static void dumpHeap(Sampler sampler) throws Exception {
        Path file = dir.resolve(Thread.currentThread().getName() + ".hprof");
        sampler.heapDumper().dump(ProcessInfo.SYSTEM_SERVER, file, Long.MAX_VALUE, (pulled, total) -> {});
    }

    private static Callable<Void> visit(SimulatedDevice phone, Extra extra) {
        phone.onCommand(LINES::add);
        phone.answer(call -> {
            PROGRAMS.add(String.join(" ", call.words()));
            return null;
        });
        Config.Builder config = new Config.Builder();
        config.interval = Duration.ofMillis(1);
        config.allowed.addAll(List.of(Allowance.SU, Allowance.SIGQUIT));
        return () -> {
            try (Sampler sampler = new Sampler(
                    "phone", new DirectDevice(phone), config.build(Map.of()), Bookmarks.NONE, Clock.systemUTC())) {
                sampler.connected();
                for (int poll = 0; poll < 2; poll++) {
                    sampler.sample(Attention.NONE, SYSTEM_SERVER, true);
                }
                extra.use(sampler);
            }
            return null;
        };
    }

    @Test
    void everyProgramThatWeStartIsInTheTable() throws IOException {
        List<Row> table = table();
        List<String> missingRows = PROGRAMS.stream()
                .filter(program -> table.stream().noneMatch(row -> row.matches(program)))
                .map(program -> program.replaceAll("(?s)\\R.*", "<text>").replaceAll("\\b\\d+\\b", "<n>") + "\tnone")
                .distinct()
                .toList();

        assertThat(missingRows)
                .withFailMessage(
                        "binderwatch sends commands that %s lacks. Add one line for each, as below. In place of"
                                + " \"none\", name the real program and version that has answered it, if one has.%n%s",
                        TABLE, String.join("\n", missingRows))
                .isEmpty();
    }

    @Test
    void everyRowIsSentAndSaysWhatAnsweredIt() throws IOException {
        assertThat(table())
                .as("Rows of %s that nothing here sends. Delete them, or add a phone to this test that does", TABLE)
                .filteredOn(row -> PROGRAMS.stream().noneMatch(row::matches))
                .isEmpty();
        assertThat(table())
                .filteredOn(row -> !row.answeredBy().matches("none\\b.*|.*\\d.*"))
                .as("Rows that give neither \"none\" nor a version")
                .isEmpty();
    }

    @Test
    @Tag("real")
    void androidsShellParsesEveryLine() throws Exception {
        for (String line : LINES) {
            Process shell = new ProcessBuilder("mksh", "-n", "-c", line)
                    .redirectErrorStream(true)
                    .start();
            String complaint = new String(shell.getInputStream().readAllBytes(), UTF_8);

            assertThat(shell.waitFor()).as("%s%n%s", line, complaint).isZero();
        }
    }
}
