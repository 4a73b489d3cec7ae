package dev.binderwatch.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.metrics.MetricsPage;
import dev.binderwatch.report.BugExport;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.OutputFile;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Threads;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.NotFound;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The daemon's HTTP server. No answer holds the history while it is sent, so a client that stalls holds only its own thread. */
public final class HttpService implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpService.class);
    private static final String API = "/api/v1/";
    private static final String JSON = "application/json";
    private static final int MAX_THREADS = 256;

    static {
        // The JDK's server reads these once, and without them waits for ever on a stalled client.
        Map.of("maxReqTime", "20", "maxRspTime", "300", "nodelay", "true")
                .forEach((name, value) -> System.getProperties().putIfAbsent("sun.net.httpserver." + name, value));
    }

    private final HttpServer server;
    private volatile boolean started;
    private final Guard guard;
    private final Listen address;
    private final ExecutorService threads = new ThreadPoolExecutor(
            0, MAX_THREADS, 30, TimeUnit.SECONDS, new SynchronousQueue<>(), Threads.named("http"));

    /** {@code length} is 0 if it is not known ahead. With a {@code fileName}, a browser saves the body. */
    private record Answer(
            int status,
            String type,
            long length,
            OutputFile.Content body,
            @Nullable String fileName) {
        Answer(int status, String type, byte[] body) {
            this(status, type, body.length == 0 ? -1 : body.length, out -> out.write(body), null);
        }
    }

    private HttpService(HttpServer server, Guard guard, Listen address) {
        this.server = server;
        this.guard = guard;
        this.address = address;
    }

    /** Takes the port, and answers nothing until {@link #serve} is called. */
    public static HttpService bind(Listen listen, @Nullable String token) {
        InetSocketAddress address = new InetSocketAddress(listen.host(), listen.port());
        if (address.isUnresolved()) {
            throw new UserError(
                    "Cannot listen on " + listen + ": no such host. Give an address of this machine with --listen.");
        }
        boolean loopback = address.getAddress().isLoopbackAddress();
        if (!loopback && token == null) {
            throw new UserError("Listening on " + listen
                    + " would let anyone on the network read the results and have the devices polled, so it needs a token. Set "
                    + Config.TOKEN_VARIABLE + " or the config key token.");
        }
        try {
            HttpServer server = HttpServer.create(address, 128);
            return new HttpService(
                    server,
                    new Guard(loopback, token),
                    new Listen(listen.host(), server.getAddress().getPort()));
        } catch (IOException e) {
            throw new UserError(
                    "Cannot listen on " + listen + ": " + UserError.reason(e).toLowerCase(Locale.ROOT)
                            + ". Stop what uses that port, or choose another with --listen HOST:PORT.",
                    e);
        }
    }

    public void serve(Api api, MetricsPage metrics, Supplier<String> report) {
        server.createContext("/", exchange -> {
            try (exchange) {
                send(exchange, answer(exchange, api, metrics, report));
            }
        });
        server.setExecutor(threads);
        server.start();
        started = true;
    }

    public String url() {
        return "http://" + address;
    }

    private Answer answer(HttpExchange exchange, Api api, MetricsPage metrics, Supplier<String> report)
            throws IOException {
        String path = requireNonNullElse(exchange.getRequestURI().getPath(), "");
        try {
            guard.check(path, exchange.getRequestHeaders());
            String method = exchange.getRequestMethod();
            boolean reads = method.equals("GET") || method.equals("HEAD");
            if (!reads && !(method.equals("POST") && path.startsWith(API))) {
                throw new Refusal(405, "This route does not take " + Printable.line(method) + ".");
            }
            Map<String, String> parameters = Parameters.of(exchange);
            if (path.equals(API + "export")) {
                if (!reads) {
                    throw new Refusal(405, "'export' only reads, so it takes GET.");
                }
                BugExport export = api.export(parameters);
                return new Answer(200, "application/zip", 0, export::writeTo, export.fileName());
            }
            if (path.startsWith(API)) {
                String route = path.substring(API.length());
                return json(200, reads ? api.get(route, parameters) : api.post(route, parameters));
            }
            return switch (path) {
                case "/metrics" -> new Answer(200, MetricsPage.CONTENT_TYPE, metrics.scrape());
                case "/" ->
                    new Answer(200, "text/html; charset=utf-8", report.get().getBytes(UTF_8));
                default -> throw new NotFound("There is no such page. Try /, /metrics or /api/v1/findings.");
            };
        } catch (UserError e) {
            return json(
                    e instanceof Refusal refusal ? refusal.status : e instanceof NotFound ? 404 : 400,
                    Map.of("error", String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            LOG.error("A request for {} failed. This is a bug in binderwatch; please report it.", path, e);
            return json(500, Map.of("error", "The daemon failed to answer; its log has the cause."));
        }
    }

    private static Answer json(int status, Object body) {
        return new Answer(status, JSON, (Json.pretty(body) + "\n").getBytes(UTF_8));
    }

    private static void send(HttpExchange exchange, Answer answer) throws IOException {
        Headers headers = exchange.getResponseHeaders();
        headers.set("Content-Type", answer.type());
        headers.set("Cache-Control", "no-store");
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Content-Security-Policy", "frame-ancestors 'none'");
        if (answer.status() == 401) {
            headers.set("WWW-Authenticate", "Basic realm=\"binderwatch: the token is the password\"");
        }
        if (answer.fileName() != null) {
            headers.set("Content-Disposition", "attachment; filename=\"" + answer.fileName() + "\"");
        }
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.sendResponseHeaders(answer.status(), head ? -1 : answer.length());
        if (!head) {
            answer.body().writeTo(exchange.getResponseBody());
        }
    }

    @Override
    public void close() {
        if (!started) {
            // The JDK's server gives up its port only through its own thread.
            server.start();
            started = true;
        }
        server.stop(0);
        threads.shutdownNow();
    }
}
