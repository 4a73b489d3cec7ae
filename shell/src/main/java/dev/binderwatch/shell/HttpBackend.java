package dev.binderwatch.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.config.Listen;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A daemon in another process. */
public final class HttpBackend implements Backend {
    private static final Duration READ = Duration.ofSeconds(30);

    /** A sample waits for the device, which may take each command's whole deadline. */
    private static final Duration ACT = Duration.ofMinutes(10);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    private final String base;
    private final @Nullable String token;

    public HttpBackend(String url, @Nullable String token) {
        this.base = (url.contains("://") ? url : "http://" + url).replaceFirst("/+$", "");
        this.token = token;
    }

    @Override
    public JsonNode get(String route, Map<String, String> parameters) throws InterruptedException {
        String query = parameters.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + URLEncoder.encode(entry.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        return send(request(route + "?" + query).timeout(READ));
    }

    @Override
    public JsonNode post(String route, Map<String, String> parameters) throws InterruptedException {
        return send(request(route)
                .timeout(ACT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(Json.bytes(parameters))));
    }

    @Override
    public boolean live() {
        return true;
    }

    private HttpRequest.Builder request(String route) {
        try {
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + "/api/v1/" + route));
            return token == null || token.isBlank()
                    ? request
                    : request.header("Authorization", "Bearer " + token.strip());
        } catch (IllegalArgumentException e) {
            throw new UserError(
                    "'" + base + "' is not a daemon's address, or the token is not plain text. Write it as in http://"
                            + Listen.DEFAULT + ".",
                    e);
        }
    }

    private JsonNode send(HttpRequest.Builder request) throws InterruptedException {
        try {
            HttpResponse<byte[]> response = client.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
            JsonNode body = Json.MAPPER.readTree(response.body());
            if (response.statusCode() != 200) {
                throw new UserError(body.path("error")
                        .asText(base + " answered with status " + response.statusCode()
                                + ". Check that it is a binderwatch daemon."));
            }
            return body;
        } catch (JsonProcessingException e) {
            throw new UserError(
                    "What answers at " + base + " is not a binderwatch daemon. Give its address with --connect.", e);
        } catch (HttpTimeoutException e) {
            throw new UserError("The daemon at " + base + " did not answer in time. Check its log.", e);
        } catch (IOException e) {
            throw new UserError(
                    "No daemon answers at " + base
                            + ". Start one with `binderwatch run`, give its address with --connect, or open a finished run with --data-dir.",
                    e);
        }
    }
}
