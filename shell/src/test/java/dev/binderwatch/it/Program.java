package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.config.AdbVariables;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process of the test's own, with its output in files. */
final class Program implements AutoCloseable {
    static final Path CHECKOUT = Path.of(System.getProperty("binderwatch.root"));
    static final Path LAUNCHER = CHECKOUT.resolve("shell/src/dist/bin/binderwatch");
    static final Path JAR = CHECKOUT.resolve("shell/target/binderwatch.jar");
    static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    final Process process;
    private final Path out;
    private final Path err;

    Program(Path dir, Map<String, String> environment, Object... words) throws IOException {
        out = Files.createTempFile(dir, "out", ".txt");
        err = Files.createTempFile(dir, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.of(words).map(String::valueOf).toList())
                .directory(dir.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment()
                .putAll(Map.of(
                        "BINDERWATCH_JAR",
                        JAR.toString(),
                        "XDG_STATE_HOME",
                        dir.resolve("state").toString(),
                        "ADB_MDNS",
                        "0",
                        "ADB_USB",
                        "0",
                        "ADB_EMU",
                        "0",
                        // A test's daemon ends long before the optimising compiler would pay.
                        "JAVA_OPTS",
                        "-XX:TieredStopAtLevel=1"));
        // What the developer's own shell says of adb must not send a test to their server or phone.
        builder.environment()
                .keySet()
                .retainAll(AdbVariables.without(builder.environment()).keySet());
        builder.environment().putAll(environment);
        process = builder.start();
    }

    static Program start(Path dir, Object... words) throws IOException {
        return new Program(dir, Map.of(), words);
    }

    /** The packaged binderwatch. */
    static Program binderwatch(Path dir, Object... arguments) throws IOException {
        return start(
                dir, Stream.concat(Stream.of(LAUNCHER), Stream.of(arguments)).toArray());
    }

    /** The packaged daemon on a free port, with a poll every 100 ms. It never starts an adb server. */
    static Program daemon(Path dir, int adbPort, String config, Object... more) throws IOException {
        Path file = Files.writeString(
                Files.createTempFile(dir, "config", ".yaml"),
                "start_adb_server: false\ninterval: 100ms\nlisten: 127.0.0.1:0\ndata_dir: data\n" + config);
        return binderwatch(
                dir,
                Stream.concat(Stream.of("run", "--config", file, "--adb-port", adbPort), Stream.of(more))
                        .toArray());
    }

    static <T> T eventually(Callable<T> value, Predicate<T> good) {
        return await().atMost(PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .ignoreExceptionsInstanceOf(IOException.class)
                .until(value, good);
    }

    static String fetch(String url) throws IOException, InterruptedException {
        return HTTP.send(HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString())
                .body();
    }

    int exit() throws InterruptedException {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as("it ends")
                .isTrue();
        return process.exitValue();
    }

    /** What it printed, having ended well. */
    String output() throws IOException, InterruptedException {
        assertThat(exit()).as("%s%s", out(), err()).isZero();
        return out();
    }

    String out() throws IOException {
        return new String(Files.readAllBytes(out), UTF_8);
    }

    String err() throws IOException {
        return new String(Files.readAllBytes(err), UTF_8);
    }

    void awaitLog(String words) {
        eventually(() -> !process.isAlive() || err().contains(words), done -> done);
        assertThat(err).content(UTF_8).contains(words);
    }

    String url() throws IOException {
        awaitLog("/api/v1");
        return Pattern.compile("http://[0-9.:]+")
                .matcher(err())
                .results()
                .findFirst()
                .orElseThrow()
                .group();
    }

    JsonNode api(String route) throws IOException, InterruptedException {
        return Json.MAPPER.readTree(fetch(url() + "/api/v1/" + route));
    }

    JsonNode post(String route, String form) throws IOException, InterruptedException {
        HttpResponse<String> answer = HTTP.send(
                HttpRequest.newBuilder(URI.create(url() + "/api/v1/" + route))
                        .header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(HttpRequest.BodyPublishers.ofString(form))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(answer.statusCode()).as(answer.body()).isLessThan(300);
        return Json.MAPPER.readTree(answer.body());
    }

    /** Has the daemon dump the heap of a process on its only device, and waits for that. */
    void dumpHeap(String processName) throws IOException, InterruptedException {
        String id = post("heap", "process=" + processName).path("id").asText();
        JsonNode job = eventually(
                () -> api("heap/" + id), now -> now.path("stage").asText().matches("done|failed"));
        assertThat(job.path("stage").asText()).as("%s", job).isEqualTo("done");
    }

    /** Stops it as a CI job's SIGTERM does, and returns its exit code. */
    int stop() throws InterruptedException {
        process.destroy();
        return exit();
    }

    List<Finding> findings() throws IOException, InterruptedException {
        return List.of(Json.MAPPER.convertValue(api("findings").path("findings"), Finding[].class));
    }

    /** The device's status; missing until the daemon has seen it. */
    JsonNode device(String serial) throws IOException, InterruptedException {
        return api("devices")
                .path("devices")
                .valueStream()
                .filter(device -> device.path("serial").asText().equals(serial))
                .findFirst()
                .orElse(Json.MAPPER.missingNode());
    }

    void awaitRounds(String serial, int rounds) throws IOException, InterruptedException {
        int until = device(serial).path("samples").asInt() + rounds;
        eventually(() -> device(serial).path("samples").asInt(), samples -> samples >= until);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
