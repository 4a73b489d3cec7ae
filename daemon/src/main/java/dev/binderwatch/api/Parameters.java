package dev.binderwatch.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;

/** A request's parameters: those of its query, and those of a JSON or form body. */
final class Parameters {
    static final int MAX_BYTES = 65_536;

    private Parameters() {}

    static Map<String, String> of(HttpExchange exchange) throws IOException {
        String query = requireNonNullElse(exchange.getRequestURI().getRawQuery(), "");
        String declared = requireNonNullElse(exchange.getRequestHeaders().getFirst("Content-Length"), "0")
                .strip();
        boolean tooLong = query.length() > MAX_BYTES
                || declared.length() > 9
                || (declared.matches("[0-9]+") && Integer.parseInt(declared) > MAX_BYTES);
        byte[] body = tooLong ? new byte[0] : exchange.getRequestBody().readNBytes(MAX_BYTES + 1);
        if (tooLong || body.length > MAX_BYTES) {
            throw new Refusal(
                    413,
                    "The request is larger than " + Units.size(MAX_BYTES) + ". No route takes more than a few names.");
        }
        Map<String, String> parameters = new HashMap<>();
        readForm(query, parameters);
        String text = new String(body, UTF_8).strip();
        if (text.startsWith("{") || text.startsWith("[")) {
            readJson(text, parameters);
        } else {
            readForm(text, parameters);
        }
        return parameters;
    }

    private static void readForm(String form, Map<String, String> parameters) {
        for (String pair : form.isEmpty() ? new String[0] : form.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            try {
                parameters.put(
                        URLDecoder.decode(parts[0], UTF_8), parts.length > 1 ? URLDecoder.decode(parts[1], UTF_8) : "");
            } catch (IllegalArgumentException e) {
                throw new UserError("The parameters are not URL-encoded. Write a literal % as %25.", e);
            }
        }
    }

    private static void readJson(String json, Map<String, String> parameters) {
        try {
            JsonNode object = Json.MAPPER.readTree(json);
            if (!object.isObject() || !object.valueStream().allMatch(JsonNode::isValueNode)) {
                throw new UserError(
                        "The body must be one JSON object of plain values, such as {\"name\": \"before\"}.");
            }
            object.properties().stream()
                    .filter(field -> !field.getValue().isNull())
                    .forEach(field ->
                            parameters.put(field.getKey(), field.getValue().asText()));
        } catch (JsonProcessingException e) {
            throw new UserError("The body is not valid JSON: " + e.getOriginalMessage(), e);
        }
    }
}
