package dev.binderwatch.shell;

import dev.binderwatch.config.Config;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Usage;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.File;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jline.reader.EOFError;
import org.jline.reader.Parser;
import org.jline.reader.impl.DefaultParser;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs lines of commands, for the prompt and for scripts alike. */
final class Interpreter {
    private static final Set<String> ACTIONS =
            Set.of("mark", "sample", "track", "heap", "reload", "use", "watch", "clear", "exit");

    private final Session session;
    private final Map<String, CommandLine> commands = new LinkedHashMap<>();

    Interpreter(Session session) {
        this.session = session;
        // picocli calls a command's method on its parent's object, so each group keeps a parent of its own.
        CommandLine views = new CommandLine(new ViewCommands(session))
                .addSubcommand(new Watch())
                .addSubcommand(new Clear())
                .addSubcommand(new Help())
                .addSubcommand(new Exit());
        for (CommandLine group : List.of(views, new CommandLine(new ActionCommands(session)))) {
            commands.putAll(group.setExpandAtFiles(false).getSubcommands());
        }
        // So that -2h is a time, and the options after `watch top` are top's.
        command("diff").setUnmatchedOptionsArePositionalParams(true);
        command("watch").setStopAtPositional(true);
    }

    Map<String, CommandLine> commands() {
        return commands;
    }

    private CommandLine command(String name) {
        CommandLine command = commands().get(name);
        if (command == null) {
            throw new UserError("There is no command '" + name + "'."
                    + Names.closeSuggestion(name, commands().keySet()) + " `help` lists them.");
        }
        return command;
    }

    /** Runs commands separated by semicolons, up to the first that fails. Returns whether all went well. */
    boolean run(String line) {
        try {
            for (String command : split(line)) {
                execute(words(command));
            }
            return true;
        } catch (UserError e) {
            session.errors.println(Printable.line(String.valueOf(e.getMessage())));
        } catch (InterruptedException e) {
            session.errors.println("Cancelled.");
        }
        return false;
    }

    /** Quotes keep a name with spaces together. A lone apostrophe, as in {@code mark won't-stop}, is part of its word. */
    private static List<String> words(String command) {
        // On Windows a backslash is part of a path.
        char[] escapes = File.separatorChar == '/' ? new char[] {'\\'} : new char[0];
        DefaultParser parser = new DefaultParser().escapeChars(escapes).eofOnUnclosedQuote(true);
        try {
            return parser.parse(command, 0, Parser.ParseContext.ACCEPT_LINE).words();
        } catch (EOFError loneQuote) {
            return List.of(command.split("\\s+"));
        }
    }

    private static List<String> split(String line) {
        List<String> commands = new ArrayList<>();
        int start = 0;
        char quote = 0;
        for (int i = 0; i <= line.length(); i++) {
            char next = i < line.length() ? line.charAt(i) : ';';
            if (next == ';' && (quote == 0 || i == line.length())) {
                commands.add(line.substring(start, i).strip());
                start = i + 1;
            } else if ((next == '\'' || next == '"') && (quote == 0 || quote == next)) {
                quote = quote == 0 ? next : 0;
            }
        }
        return commands.stream().filter(command -> !command.isEmpty()).toList();
    }

    private void execute(List<String> words) throws InterruptedException {
        CommandLine command = command(words.isEmpty() ? "" : words.get(0));
        if (words.contains("--help")) {
            describe(command);
            return;
        }
        try {
            new CommandLine.RunLast().execute(command.getParent().parseArgs(words.toArray(String[]::new)));
        } catch (CommandLine.ParameterException e) {
            throw new UserError(Usage.explain(e) + " See `help " + words.get(0) + "`.", e);
        } catch (CommandLine.ExecutionException e) {
            if (e.getCause() instanceof InterruptedException cancelled) {
                throw cancelled;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private void describe(CommandLine command) {
        command.getCommandSpec()
                .usageMessage()
                .footerHeading("Examples:%n")
                .width(Math.max(60, Math.min(100, session.screen.width() - 1)));
        session.screen.verbatim(command.getUsageMessage(CommandLine.Help.Ansi.OFF));
    }

    @Command(
            name = "watch",
            description = "Refresh a view until Ctrl-C.",
            footer = {"  watch top --by growth", "  watch --every 10s findings"})
    private final class Watch implements Callable<Integer> {
        @Option(names = "--every", paramLabel = "DURATION", defaultValue = "2s", description = "By default 2s.")
        String every = "";

        @Parameters(paramLabel = "COMMAND", arity = "1..*")
        List<String> words = List.of();

        @Override
        public Integer call() throws InterruptedException {
            List<String> watched = List.copyOf(words);
            Duration pause = Config.parseInterval(every);
            if (ACTIONS.contains(command(watched.get(0)).getCommandName())) {
                throw new UserError("'" + watched.get(0) + "' is not a view, so it cannot be watched.");
            }
            Screen screen = session.screen;
            session.watching = true;
            try {
                while (true) {
                    // Drawn aside and shown at once, so that the screen does not flicker.
                    StringWriter frame = new StringWriter();
                    session.screen = screen.writingTo(frame);
                    session.screen.note("Every " + Units.duration(pause.toMillis() / 1000.0) + ": "
                            + String.join(" ", watched) + " (Ctrl-C ends)");
                    execute(watched);
                    session.clearScreen.run();
                    screen.replay(frame);
                    Thread.sleep(pause.toMillis());
                }
            } finally {
                session.screen = screen;
                session.watching = false;
            }
        }
    }

    @Command(name = "help", description = "List the commands, or explain one with examples.", footer = "  help diff")
    private final class Help implements Runnable {
        @Parameters(paramLabel = "COMMAND", arity = "0..1")
        @Nullable
        String name;

        @Override
        public void run() {
            if (name != null) {
                describe(command(name));
                return;
            }
            new TreeSet<>(commands().keySet())
                    .stream()
                            .filter(each -> command(each).getCommandName().equals(each))
                            .forEach(each -> session.screen.wrapped(
                                    Screen.Style.PLAIN,
                                    each + " ".repeat(13 - each.length()),
                                    command(each)
                                            .getCommandSpec()
                                            .usageMessage()
                                            .description()[0]));
            session.screen.blank();
            session.screen.note(
                    "Start with `findings`, then `explain ID`. `help COMMAND` gives examples. Every view takes --json. Tab completes.");
        }
    }

    @Command(name = "clear", description = "Clear the screen, as Ctrl-L does.", footer = "  clear")
    private final class Clear implements Runnable {
        @Override
        public void run() {
            session.clearScreen.run();
        }
    }

    @Command(name = "exit", aliases = "quit", description = "Leave the shell, as Ctrl-D does.", footer = "  exit")
    private final class Exit implements Runnable {
        @Override
        public void run() {
            session.done = true;
        }
    }
}
