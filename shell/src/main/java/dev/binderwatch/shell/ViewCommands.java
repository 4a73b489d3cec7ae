package dev.binderwatch.shell;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.repeat.RoundsResult;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.terminal.DiffText;
import dev.binderwatch.terminal.Plots;
import dev.binderwatch.terminal.RoundsText;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that show what the daemon knows. */
@Command(name = "")
final class ViewCommands extends Commands {
    ViewCommands(Session session) {
        super(session);
    }

    @Command(
            description =
                    "List the devices: their state, verdict, worst finding and build, and when each was last polled.",
            footer = "  devices")
    void devices(@Mixin Common options) throws InterruptedException {
        show("devices", options, Answers::devices);
    }

    @Command(
            description = "List the bugs, one entry each however many devices have it, the most urgent first.",
            footer = {"  summary", "  summary com.example --json"})
    void summary(@Mixin Common options, @Parameters(paramLabel = "FILTER", arity = "0..1") @Nullable String filter)
            throws InterruptedException {
        String ifEmpty =
                filter == null ? "No bugs: no finding has reached warning." : "No bug matches '" + filter + "'.";
        show("summary", options, (screen, answer) -> Answers.summary(screen, answer, ifEmpty), "filter", filter);
    }

    @Command(
            description = "List the findings: each cause, then its consequences.",
            footer = {"  findings", "  findings --open"})
    void findings(
            @Mixin Common options, @Option(names = "--open", description = "Leave out resolved findings.") boolean open)
            throws InterruptedException {
        show("findings", options, Answers::findings, "state", open ? "open" : null);
    }

    @Command(
            description = "Show one finding in full: its chart, culprit, evidence, and what to do.",
            footer = "  explain 3fa9")
    void explain(
            @Mixin Common options,
            @Parameters(paramLabel = "ID", description = "A finding's id, or its start.") String id)
            throws InterruptedException {
        show("explain", options, Answers::explanation, "id", id);
    }

    @Command(
            description = "Rank processes by count or by growth.",
            footer = {"  top --by growth --since -2h", "  top death_recipients"})
    void top(
            @Mixin Window options,
            @Parameters(paramLabel = "METRIC", arity = "0..1", description = "What to count; by default, proxies held.")
                    @Nullable
                    String metric,
            @Option(names = "--by", paramLabel = "ORDER", description = "count or growth.") @Nullable String by)
            throws InterruptedException {
        show("top", options, Answers::top, "metric", metric, "by", by);
    }

    @Command(description = "Show whose objects a process holds.", footer = "  holds system_server")
    void holds(@Mixin Window options, @Parameters(paramLabel = "PROCESS") String process) throws InterruptedException {
        show("holds", options, (screen, answer) -> Answers.relations(screen, answer, "OWNER"), "process", process);
    }

    @Command(description = "Show who holds a process's objects.", footer = "  holders com.android.bluetooth")
    void holders(@Mixin Window options, @Parameters(paramLabel = "PROCESS") String process)
            throws InterruptedException {
        show("holders", options, (screen, answer) -> Answers.relations(screen, answer, "HOLDER"), "process", process);
    }

    @Command(description = "List the registered services, with what came and went.", footer = "  services bluetooth")
    void services(@Mixin Common options, @Parameters(paramLabel = "FILTER", arity = "0..1") @Nullable String filter)
            throws InterruptedException {
        show("services", options, Answers::services, "filter", filter);
    }

    @Command(
            description = "List ServiceRecords by component and state.",
            footer = {"  records --destroying", "  records com.example"})
    void records(
            @Mixin Common options,
            @Option(names = "--destroying", description = "Only those that are being destroyed.") boolean destroying,
            @Parameters(paramLabel = "FILTER", arity = "0..1") @Nullable String filter)
            throws InterruptedException {
        show("records", options, Answers::records, "destroying", destroying, "filter", filter);
    }

    @Command(description = "List bindings by client and service.", footer = "  connections bluetooth")
    void connections(@Mixin Common options, @Parameters(paramLabel = "FILTER", arity = "0..1") @Nullable String filter)
            throws InterruptedException {
        show("connections", options, Answers::connections, "filter", filter);
    }

    @Command(
            description =
                    "Show a process's JNI global and weak references: how many, how far from the limit, and of which classes.",
            footer = "  globals system_server")
    void globals(
            @Mixin Common options,
            @Parameters(paramLabel = "PROCESS", arity = "0..1", defaultValue = ProcessInfo.SYSTEM_SERVER)
                    String process)
            throws InterruptedException {
        show("globals", options, Answers::globals, "process", process);
    }

    @Command(description = "Show system_server's proxies by uid and by interface.", footer = "  proxies --since before")
    void proxies(@Mixin Window options) throws InterruptedException {
        show("proxies", options, Answers::proxies);
    }

    @Command(
            description = "Show who fills system_server's registries: PendingIntents, receivers, observers and more.",
            footer = {"  registries", "  registries pending_intents --since before"})
    void registries(
            @Mixin Window options, @Parameters(paramLabel = "REGISTRY", arity = "0..1") @Nullable String registry)
            throws InterruptedException {
        show("registries", options, Answers::registries, "registry", registry);
    }

    @Command(
            description = "Chart one counter.",
            footer = {
                "  history binder_refs system_server",
                "  history edge_refs system_server com.example.app --since -6h"
            })
    void history(
            @Mixin Window options,
            @Parameters(paramLabel = "METRIC") String metric,
            @Parameters(paramLabel = "PROCESS", arity = "0..1") @Nullable String process,
            @Parameters(
                            paramLabel = "SUBJECT",
                            arity = "0..1",
                            description = "An owner, a uid, an interface or a component.")
                    @Nullable
                    String subject)
            throws InterruptedException {
        show(
                "history",
                options,
                (screen, answer) -> Plots.chart(screen, answer.path("chart")),
                "metric",
                metric,
                "process",
                process,
                "subject",
                subject);
    }

    @Command(description = "List marks, tests, restarts, disconnects and gaps.", footer = "  events")
    void events(@Mixin Common options) throws InterruptedException {
        show("events", options, Answers::events);
    }

    @Command(
            description = "Say whether the run passes so far, and why. After `use`, for that device only.",
            footer = "  verdict")
    void verdict(@Mixin Common options) throws InterruptedException {
        JsonNode summary = session.backend.get("summary", parameters(options));
        show("verdict", options, (screen, answer) -> Answers.verdict(screen, summary, answer));
    }

    @Command(
            aliases = "repeat",
            description = "Say what each round of a scenario leaves behind. Set a mark of the same name after each.",
            footer = {"  rounds", "  rounds toggle --warmup 3"})
    void rounds(
            @Mixin Window options,
            @Parameters(paramLabel = "MARK", arity = "0..1", description = "By default the name repeated last.")
                    @Nullable
                    String name,
            @Option(names = "--warmup", paramLabel = "N", description = "Leave out the first N marks; by default 2.")
                    @Nullable
                    Integer warmup)
            throws InterruptedException {
        show(
                "rounds",
                options,
                (screen, answer) -> RoundsText.print(screen, Answers.as(answer, RoundsResult.class)),
                "name",
                name,
                "warmup",
                warmup);
    }

    @Command(
            description = "Show what appeared, vanished and grew between two marks or times.",
            footer = {"  diff before after", "  diff -2h now"})
    void diff(
            @Mixin Common options,
            @Parameters(paramLabel = "TIME", description = "A mark, start, now, or a time such as -2h.") String from,
            @Parameters(
                            paramLabel = "TIME",
                            arity = "0..1",
                            defaultValue = "now",
                            description = "The same; by default now.")
                    String to)
            throws InterruptedException {
        if (session.backend.live() && !session.watching && (from.equals("now") || to.equals("now"))) {
            try {
                session.backend.post("sample", parameters(options));
            } catch (UserError e) {
                session.errors.println("The device could not be polled, so `now` means its last poll.");
            }
        }
        show(
                "diff",
                options,
                (screen, answer) -> DiffText.print(screen, answer, Integer.MAX_VALUE),
                "from",
                from,
                "to",
                to);
    }

    @Command(
            description = "Write the reference graph as Graphviz DOT, growing edges and cycles marked.",
            footer = "  graph system_server --out refs.dot")
    void graph(
            @Mixin Common options,
            @Parameters(paramLabel = "PROCESS", arity = "0..1") @Nullable String process,
            @Option(names = "--out", paramLabel = "FILE", description = "Where to write it; by default the screen.")
                    @Nullable
                    Path out)
            throws InterruptedException {
        JsonNode graph = session.backend.get("graph", parameters(options, "process", process));
        if (out == null) {
            print(
                    options,
                    graph,
                    (screen, answer) -> screen.verbatim(answer.path("dot").asText()));
        } else {
            TextFile.write(out, graph.path("dot").asText());
            print(
                    options,
                    graph,
                    (screen, answer) -> screen.line(
                            "Wrote " + Units.count(answer.path("edges").size(), "edge") + " to " + out
                                    + ". Draw them with: dot -Tsvg -O " + out));
        }
    }
}
