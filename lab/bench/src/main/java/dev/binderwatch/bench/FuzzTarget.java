package dev.binderwatch.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.lab.sim.TraceBuilder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A group of parsers that is fuzzed together, with the samples that it starts from. */
enum FuzzTarget {
    KERNEL("state", "state-rust", "stats", "transactions", "descriptors"),
    SERVICES("services", "service-list"),
    COUNTS("proxies", "meminfo", "traces"),
    IDENTITY("ps", "getprop", "packages"),
    REGISTRIES(
            "intents",
            "intent-totals",
            "observers",
            "netstats",
            "appops",
            "receivers",
            "providers",
            "network-requests",
            "alarms",
            "telephony"),
    CRASHES("overflow", "proxymap"),
    REPORTERS,
    CALLS,
    BUGREPORT,
    PERFETTO,
    ATRACE,
    DOCTOR;

    private static final Path RESOURCES = Path.of("daemon/src/test/resources");

    /** Parts an input into the files of a zip, whose checksums would turn nearly every mutation away. */
    private static final String NEXT_FILE = "\0";

    private static final String DOCTOR_INDEX = """
            {"format":1,"devices":[
            {"name":"a","commands":[{"file":"1","command":"ps","end":"whole","exit_code":0,"started_millis":0,"millis":1}]},
            {"name":"b","commands":[{"file":"2","command":"dumpsys","end":"cut","started_millis":0,"millis":1}]}]}""";

    private static final String ATRACE_TEXT = """
            # tracer: nop
            system_server-900 (  900) [000] .... 100.000001: tracing_mark_write: C|900|JNI Global Refs|3000
            <...>-901 [001] .... 190.5: tracing_mark_write: C|900|JNI Weak Global Refs|40
            """;

    private static final String RUST_CALLS = """
            binder transactions:
            proc 120
              thread 121: l 02 need_return false
                incoming transaction 24: from 114:124 to 120 code 5 flags 10 pri 0:120 elapsed 30000ms node 11 size 96:0
              pending transaction 25: from 114:125 to 120 code 1 flags 11 elapsed 9000ms node 11 size 4096:0
              buffer 0: 0 size 4096 pid 114 oneway true reserved
            """;

    private static final String BUGREPORT_FRAME = """
            == dumpstate: 2025-02-03 11:00:00
            Uptime: up 0 weeks, 1 day, 2 hours, 3 minutes
            ------ SYSTEM PROPERTIES (getprop) ------
            %s------ SYSTEM LOG (logcat) ------
            %s------ DUMPSYS (dumpsys) ------
            %s""";

    @SuppressWarnings("ImmutableEnumChecker") // List.of
    private final List<String> samples;

    FuzzTarget(String... samples) {
        this.samples = List.of(samples);
    }

    private static String sample(String name) throws IOException {
        return Files.readString(RESOURCES.resolve("samples/" + name + ".txt"));
    }

    List<byte[]> seeds() throws IOException {
        List<byte[]> seeds = new ArrayList<>();
        for (String name : samples) {
            seeds.add(sample(name).getBytes(UTF_8));
        }
        switch (this) {
            case CRASHES -> {
                Catalogue.messages()
                        .forEach(message -> seeds.add(message.sample().getBytes(UTF_8)));
                seeds.addAll(filesOf("reports", "*"));
                seeds.addAll(filesOf("misread", "*"));
            }
            case REPORTERS -> seeds.addAll(filesOf("missed", "*"));
            case CALLS ->
                seeds.addAll(filesOf("calls", "{art-,control-timeout,obfuscated-,one-leak-api34,coroutine-api36}*"));
            case KERNEL -> seeds.add(RUST_CALLS.getBytes(UTF_8));
            case BUGREPORT -> {
                String text = BUGREPORT_FRAME.formatted(sample("getprop"), sample("overflow"), sample("proxies"));
                seeds.addAll(List.of(text.getBytes(UTF_8), gzip(text), zip("bugreport.txt", text)));
            }
            case PERFETTO -> {
                TraceBuilder trace = new TraceBuilder()
                        .process(900, "system_server")
                        .counter(100, 900, "JNI Global Refs", 3_000)
                        .counter(190, 900, "binder_proxies", 900);
                seeds.addAll(List.of(trace.bytes(), trace.compressed()));
            }
            case ATRACE -> seeds.add(ATRACE_TEXT.getBytes(UTF_8));
            case DOCTOR ->
                seeds.add(String.join(NEXT_FILE, DOCTOR_INDEX, sample("ps"), sample("proxies"))
                        .getBytes(UTF_8));
            default -> {}
        }
        return seeds;
    }

    private static List<byte[]> filesOf(String folder, String glob) throws IOException {
        List<byte[]> contents = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(RESOURCES.resolve(folder), glob)) {
            for (Path file : files) {
                contents.add(Files.readAllBytes(file));
            }
        }
        return contents;
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    /** The first file has the name, and the others their number. */
    static byte[] zip(String name, String files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            String[] parts = files.split(NEXT_FILE, 4);
            for (int i = 0; i < parts.length; i++) {
                out.putNextEntry(new ZipEntry(i == 0 ? name : Integer.toString(i)));
                out.write(parts[i].getBytes(ISO_8859_1));
            }
        }
        return bytes.toByteArray();
    }
}
