package dev.binderwatch.shell;

import dev.binderwatch.terminal.Screen;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the commands of one shell share: the daemon, the screen and the chosen device. */
final class Session {
    final Backend backend;
    final PrintWriter errors;
    Screen screen;

    @Nullable
    String device;

    /** Asks the user a yes-or-no question. A script is taken to mean what it says. */
    Predicate<String> confirm = question -> true;

    Runnable clearScreen = () -> {};

    /** Whether a view is being refreshed, which must not sample the device each time. */
    boolean watching;

    boolean done;

    Session(Backend backend, Screen screen, PrintWriter errors, @Nullable String device) {
        this.backend = backend;
        this.screen = screen;
        this.errors = errors;
        this.device = device;
    }

    /** Parameters from name and value pairs, without those that are null, and with the chosen device. */
    Map<String, String> parameters(@Nullable Object... pairs) {
        Map<String, String> parameters = new LinkedHashMap<>();
        if (device != null) {
            parameters.put("device", device);
        }
        for (int i = 0; i < pairs.length; i += 2) {
            if (pairs[i + 1] != null) {
                parameters.put(String.valueOf(pairs[i]), String.valueOf(pairs[i + 1]));
            }
        }
        return parameters;
    }

    /** One field of each element of a list that the API gives. */
    List<String> names(String route, @Nullable String field) throws InterruptedException {
        return backend.get(route, parameters())
                .path(route)
                .valueStream()
                .map(row -> (field == null ? row : row.path(field)).asText())
                .toList();
    }
}
