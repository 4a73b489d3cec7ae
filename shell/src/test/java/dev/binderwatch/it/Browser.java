package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.text.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** One tab of headless Chromium, driven through the DevTools protocol. Its clicks and keys are a user's, not a script's. */
final class Browser implements AutoCloseable {
    static final String TIME_ZONE = "Asia/Tokyo";

    /** Uncaught exceptions, and what the page's security policy refused. */
    final List<String> errors = new CopyOnWriteArrayList<>();

    final List<String> requests = new CopyOnWriteArrayList<>();

    private final Program chromium;
    private final WebSocket socket;
    private final AtomicInteger ids = new AtomicInteger();
    private final Map<Integer, CompletableFuture<JsonNode>> answers = new ConcurrentHashMap<>();
    private volatile CompletableFuture<Boolean> loaded = new CompletableFuture<>();

    Browser() throws IOException, InterruptedException {
        // Chromium's helpers outlive it and go on writing, so its profile is not in a folder that JUnit deletes.
        Path profile = Files.createTempDirectory(Program.CHECKOUT.resolve("shell/target"), "chromium");
        chromium = Program.start(
                profile,
                "chromium",
                "--headless",
                System.getProperty("user.name").equals("root") ? "--no-sandbox" : "--no-first-run",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--hide-scrollbars",
                "--remote-debugging-port=0",
                "--user-data-dir=" + profile,
                "about:blank");
        String port = Program.eventually(
                        () -> Files.readAllLines(profile.resolve("DevToolsActivePort")), lines -> lines.size() > 1)
                .get(0);
        List<String> tabs = Program.eventually(
                () -> Json.MAPPER
                        .readTree(Program.fetch("http://127.0.0.1:" + port + "/json/list"))
                        .valueStream()
                        .filter(target -> target.path("type").asText().equals("page"))
                        .map(tab -> tab.path("webSocketDebuggerUrl").asText())
                        .toList(),
                found -> !found.isEmpty());
        socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create(tabs.get(0)), new Messages())
                .join();
        List.of("Page", "Runtime", "Log", "Network").forEach(domain -> send(domain + ".enable", Map.of()));
        send("Emulation.setTimezoneOverride", Map.of("timezoneId", TIME_ZONE));
        send("Emulation.setFocusEmulationEnabled", Map.of("enabled", true));
    }

    private final class Messages implements WebSocket.Listener {
        private final StringBuilder text = new StringBuilder();

        @Override
        public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
            text.append(part);
            if (last) {
                try {
                    take(Json.MAPPER.readTree(text.toString()));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                text.setLength(0);
            }
            from.request(1);
            return null;
        }

        private void take(JsonNode message) {
            JsonNode details = message.path("params");
            switch (message.path("method").asText()) {
                case "" -> answers.remove(message.path("id").asInt()).complete(message);
                case "Page.loadEventFired" -> loaded.complete(true);
                case "Runtime.exceptionThrown" -> errors.add(details.toString());
                case "Network.requestWillBeSent" ->
                    requests.add(details.at("/request/url").asText());
                case "Log.entryAdded" -> {
                    if (details.at("/entry/source").asText().equals("security")) {
                        errors.add(details.at("/entry/text").asText());
                    }
                }
                default -> {}
            }
        }
    }

    JsonNode send(String method, Map<String, Object> parameters) {
        int id = ids.incrementAndGet();
        CompletableFuture<JsonNode> answer = new CompletableFuture<>();
        answers.put(id, answer);
        socket.sendText(new String(Json.bytes(Map.of("id", id, "method", method, "params", parameters)), UTF_8), true)
                .join();
        JsonNode message = within(answer);
        assertThat(message.has("error")).as("%s: %s", method, message).isFalse();
        return message.path("result");
    }

    private static <T> T within(CompletableFuture<T> future) {
        return future.orTimeout(Program.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
    }

    void screen(int width, int height, boolean dark) {
        send(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        send(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
    }

    /** Loads the page anew, even if only its anchor differs from that of the last one. */
    void open(String url) {
        for (String next : List.of("about:blank", url)) {
            requests.clear();
            loaded = new CompletableFuture<>();
            send("Page.navigate", Map.of("url", next));
            within(loaded);
        }
    }

    /** In the expression, {@code $} finds an element and {@code $$} all that match. */
    JsonNode ask(String expression) {
        JsonNode result = send(
                "Runtime.evaluate",
                Map.of(
                        "expression",
                        expression,
                        "returnByValue",
                        true,
                        "awaitPromise",
                        true,
                        "includeCommandLineAPI",
                        true));
        assertThat(result.has("exceptionDetails"))
                .as("%s: %s", expression, result)
                .isFalse();
        return result.at("/result/value");
    }

    void await(String condition) {
        Program.eventually(
                () -> condition + " is " + ask("Boolean(" + condition + ")"), now -> now.endsWith("is true"));
    }

    /** The text of each matching element that is neither folded away nor hidden. */
    List<String> texts(String selector) {
        List<String> texts = new ArrayList<>();
        ask("$$(" + quote(selector) + ").filter(each => each.checkVisibility()).map(each => each.innerText)")
                .forEach(text -> texts.add(text.asText().replaceAll("\\s+", " ").strip()));
        return texts;
    }

    String text(String selector) {
        return String.join(" ", texts(selector));
    }

    void click(String selector) {
        drag(selector, 0.5, 0.5);
    }

    /** {@code share} is of the element's width. */
    void hover(String selector, double share) {
        mouse("mouseMoved", "none", selector, share);
    }

    void drag(String selector, double from, double to) {
        hover(selector, from);
        mouse("mousePressed", "left", selector, from);
        mouse("mouseMoved", "left", selector, to);
        mouse("mouseReleased", "left", selector, to);
    }

    private void mouse(String type, String button, String selector, double share) {
        String element = "$(" + quote(selector) + ")";
        JsonNode box = ask(element + ".scrollIntoViewIfNeeded(), " + element + ".getClientRects()[0].toJSON()");
        send(
                "Input.dispatchMouseEvent",
                Map.of(
                        "type",
                        type,
                        "button",
                        button,
                        "clickCount",
                        type.equals("mouseMoved") ? 0 : 1,
                        "x",
                        box.path("x").asDouble() + share * box.path("width").asDouble(),
                        "y",
                        box.path("y").asDouble() + box.path("height").asDouble() / 2));
    }

    /** Each key is one character, or a name such as {@code Tab}. */
    void press(String... keys) {
        for (String key : keys) {
            String typed = key.equals("Enter") ? "\r" : key.length() == 1 ? key : "";
            int code = Map.of("Tab", 9, "Enter", 13).getOrDefault(key, 0);
            for (String type : List.of("keyDown", "keyUp")) {
                send(
                        "Input.dispatchKeyEvent",
                        Map.of("type", type, "key", key, "text", typed, "windowsVirtualKeyCode", code));
            }
        }
    }

    /** Into shell/target/screenshots, for a person to look at. */
    void screenshot(String name) throws IOException {
        Files.write(
                Files.createDirectories(Program.CHECKOUT.resolve("shell/target/screenshots"))
                        .resolve(name + ".png"),
                Base64.getDecoder()
                        .decode(send("Page.captureScreenshot", Map.of())
                                .path("data")
                                .asText()));
    }

    static String quote(String text) {
        return new String(Json.bytes(text), UTF_8);
    }

    @Override
    public void close() {
        socket.abort();
        chromium.process.descendants().forEach(ProcessHandle::destroyForcibly);
        chromium.close();
    }
}
