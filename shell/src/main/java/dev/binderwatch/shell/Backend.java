package dev.binderwatch.shell;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.api.Api;
import dev.binderwatch.text.Json;
import java.util.Map;

/** The JSON API, over HTTP or in this process. A refused request throws {@link UserError}. */
public interface Backend {
    JsonNode get(String route, Map<String, String> parameters) throws InterruptedException;

    JsonNode post(String route, Map<String, String> parameters) throws InterruptedException;

    /** Whether there are devices to sample, which a finished run lacks. */
    boolean live();

    static Backend of(Api api, boolean live) {
        return new Backend() {
            @Override
            public JsonNode get(String route, Map<String, String> parameters) {
                return Json.MAPPER.valueToTree(api.get(route, parameters));
            }

            @Override
            public JsonNode post(String route, Map<String, String> parameters) {
                return Json.MAPPER.valueToTree(api.post(route, parameters));
            }

            @Override
            public boolean live() {
                return live;
            }
        };
    }
}
