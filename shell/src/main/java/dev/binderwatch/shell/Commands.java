package dev.binderwatch.shell;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.text.Json;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What every group of commands shares. A parameter's label also chooses what {@link Completion} offers for it. */
abstract class Commands {
    final Session session;

    /** The options of every command that asks the daemon. */
    static class Common {
        @Option(names = "--json", description = "Print JSON, as the API gives it.")
        boolean json;

        @Option(names = "--device", paramLabel = "SERIAL", description = "Ask about this device, not the chosen one.")
        @Nullable
        String device;

        @Option(names = "--limit", paramLabel = "N", description = "Show at most this many rows.")
        @Nullable
        Integer limit;
    }

    /** The options of the views that look back. */
    static final class Window extends Common {
        @Option(
                names = "--since",
                paramLabel = "TIME",
                description = "Look back only to a mark, or to a time such as -2h.")
        @Nullable
        String since;
    }

    Commands(Session session) {
        this.session = session;
    }

    final Map<String, String> parameters(Common options, @Nullable Object... pairs) {
        Map<String, String> parameters = session.parameters(
                "device",
                options.device,
                "limit",
                options.limit,
                "since",
                options instanceof Window window ? window.since : null);
        session.parameters(pairs).forEach(parameters::putIfAbsent);
        return parameters;
    }

    final void print(Common options, JsonNode answer, BiConsumer<Screen, JsonNode> text) {
        if (options.json) {
            session.screen.verbatim(Json.pretty(answer));
        } else {
            text.accept(session.screen, answer);
        }
    }

    final void show(String route, Common options, BiConsumer<Screen, JsonNode> text, @Nullable Object... pairs)
            throws InterruptedException {
        print(options, session.backend.get(route, parameters(options, pairs)), text);
    }
}
