package dev.binderwatch.api;

import dev.binderwatch.finding.Rules;
import dev.binderwatch.report.BugExport;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.status.Controls;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.store.History;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.UserError;
import dev.binderwatch.view.NotFound;
import dev.binderwatch.view.Question;
import dev.binderwatch.view.Views;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The JSON API without its transport, so that a shell in the same process asks exactly as a remote one does. */
public final class Api {
    private static final Set<String> ACTIONS = Set.of("sample", "marks", "track", "heap", "reload");
    private static final int MAX_NAME = 200;

    private final History history;
    private final @Nullable Controls controls;
    private final Rules rules;

    /** Without controls, as for a finished run, it only reads. */
    public Api(History history, @Nullable Controls controls) {
        this(history, controls, Rules.DEFAULTS);
    }

    public Api(History history, @Nullable Controls controls, Rules rules) {
        this.rules = rules;
        this.history = history;
        this.controls = controls;
    }

    /** {@code route} is the path after {@code /api/v1/}. */
    public Object get(String route, Map<String, String> parameters) {
        if (route.startsWith("findings/")) {
            return Views.answer("explain", history, Map.of("id", route.substring("findings/".length())));
        }
        if (route.startsWith("heap/")) {
            return running().heapDump(route.substring("heap/".length()));
        }
        if (ACTIONS.contains(route) && !Views.names().contains(route)) {
            throw new Refusal(405, "'" + route + "' changes something, so it takes POST.");
        }
        return Views.answer(route, history, parameters, rules);
    }

    /** The one answer that is no JSON: the zip of {@code export}. */
    BugExport export(Map<String, String> parameters) {
        return new BugExport(history, new Question(history, parameters).required("id"));
    }

    public Object post(String route, Map<String, String> parameters) {
        if (!ACTIONS.contains(route)) {
            throw Views.names().contains(route)
                    ? new Refusal(405, "'" + route + "' only reads, so it takes GET.")
                    : new NotFound("There is no action '" + route + "'." + Names.suggestion(route, ACTIONS));
        }
        Controls daemon = running();
        if (route.equals("reload")) {
            return daemon.reload();
        }
        Question question = new Question(history, parameters);
        String serial = question.device().serial();
        return switch (route) {
            case "marks" -> daemon.mark(serial, markName(question));
            case "heap" -> daemon.startHeapDump(serial, name(question, "process"));
            case "track" -> {
                daemon.track(serial, name(question, "process"));
                yield status(serial);
            }
            default -> {
                daemon.sample(serial);
                yield status(serial);
            }
        };
    }

    private DeviceStatus status(String serial) {
        return new Question(history, Map.of("device", serial)).device().status();
    }

    private static String name(Question question, String parameter) {
        String name = question.required(parameter);
        if (name.length() > MAX_NAME) {
            throw new UserError(
                    "The " + parameter + " is longer than " + MAX_NAME + " characters. Give a shorter one.");
        }
        return parameter.equals("process") ? ProcessInfo.canonical(name) : name;
    }

    private static String markName(Question question) {
        String name = name(question, "name");
        if (name.equals("now") || name.startsWith("-")) {
            throw new UserError("'" + name + "' would read as a time in `diff`. Give the mark another name.");
        }
        return name;
    }

    private Controls running() {
        if (controls == null) {
            throw new UserError(
                    "This is a finished run, with no device to ask. Attach to a running daemon with `binderwatch shell`.");
        }
        return controls;
    }
}
