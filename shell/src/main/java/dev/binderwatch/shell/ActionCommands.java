package dev.binderwatch.shell;

import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.terminal.HeapText;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that choose a device, or have the daemon do something to one. */
@Command(name = "")
final class ActionCommands extends Commands {
    private static final Duration HEAP_POLL = Duration.ofMillis(300);

    ActionCommands(Session session) {
        super(session);
    }

    @Command(
            description = "Choose the device that commands ask about. Without a serial, go back to all.",
            footer = "  use emulator-5554")
    void use(@Parameters(paramLabel = "SERIAL", arity = "0..1") @Nullable String serial) throws InterruptedException {
        List<String> serials = session.names("devices", "serial");
        if (serial != null && !serials.contains(serial)) {
            throw new UserError("There is no device '" + serial + "'." + Names.suggestion(serial, serials));
        }
        session.device = serial;
    }

    @Command(
            description = "Poll the device now and name that moment, for `diff` and `rounds`.",
            footer = "  mark before")
    void mark(@Mixin Common options, @Parameters(paramLabel = "NAME") String name) throws InterruptedException {
        print(
                options,
                session.backend.post("marks", parameters(options, "name", name)),
                (screen, answer) -> screen.line(
                        "Marked " + name + " on " + answer.path("device").asText() + "."));
    }

    @Command(description = "Poll the device now, reading every source.", footer = "  sample")
    void sample(@Mixin Common options) throws InterruptedException {
        print(
                options,
                session.backend.post("sample", parameters(options)),
                (screen, status) ->
                        screen.line("Sampled " + status.path("serial").asText() + "."));
    }

    @Command(
            description = "Read a process's meminfo counters from now on, as --watch does.",
            footer = "  track com.android.systemui")
    void track(@Mixin Common options, @Parameters(paramLabel = "PROCESS") String process) throws InterruptedException {
        JsonNode status = session.backend.post("track", parameters(options, "process", process));
        List<String> known = session.backend
                .get("processes", parameters(options))
                .path("processes")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
        String absent = known.contains(ProcessInfo.canonical(process))
                ? ""
                : " No process of that name has been seen; it is read once it runs." + Names.suggestion(process, known);
        print(
                options,
                status,
                (screen, answer) -> screen.line("Watching "
                        + answer.path("watched")
                                .valueStream()
                                .map(JsonNode::asText)
                                .collect(Collectors.joining(", ")) + "." + absent));
    }

    @Command(
            description = "Read ignore, known and watch from the daemon's config file again. The run goes on.",
            footer = "  reload")
    void reload(@Mixin Common options) throws InterruptedException {
        print(
                options,
                session.backend.post("reload", Map.of()),
                (screen, answer) -> screen.line(answer.path("summary").asText()));
    }

    @Command(
            description = "Dump a process's heap and analyse it. The process pauses meanwhile.",
            footer = "  heap system_server")
    void heap(
            @Mixin Common options,
            @Parameters(paramLabel = "PROCESS") String process,
            @Option(names = "--yes", description = "Do not ask first.") boolean yes)
            throws InterruptedException {
        session.errors.println(Printable.line(process) + " will pause while its heap is written, for seconds or longer"
                + (ProcessInfo.canonical(process).equals(ProcessInfo.SYSTEM_SERVER)
                        ? ", and the whole device with it."
                        : "."));
        if (!yes && !session.confirm.test("Go on? [y/N] ")) {
            return;
        }
        JsonNode job = follow(session.backend.post("heap", parameters(options, "process", process)));
        if (job.hasNonNull("error")) {
            throw new UserError("The heap dump failed: " + job.get("error").asText());
        }
        print(options, job, (screen, answer) -> {
            HeapText.print(screen, Answers.as(answer.path("summary"), HeapSummary.class));
            screen.blank();
            screen.note(
                    "The dump is on the daemon's host: " + answer.path("file").asText());
        });
    }

    private JsonNode follow(JsonNode started) throws InterruptedException {
        String said = "";
        for (JsonNode job = started;
                ;
                job = session.backend.get("heap/" + started.path("id").asText(), Map.of())) {
            String stage = job.path("stage").asText();
            if (stage.equals("done") || stage.equals("failed")) {
                return job;
            }
            long total = Math.max(1, job.path("total_bytes").asLong());
            String progress = stage
                    + (stage.equals("pulling")
                            ? " " + job.path("bytes").asLong() * 10 / total * 10 + "% of " + Units.size(total)
                            : "")
                    + "...";
            if (!progress.equals(said)) {
                session.errors.println(progress);
            }
            said = progress;
            Thread.sleep(HEAP_POLL.toMillis());
        }
    }
}
