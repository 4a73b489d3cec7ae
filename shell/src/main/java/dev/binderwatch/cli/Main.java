package dev.binderwatch.cli;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Config;
import dev.binderwatch.config.Listen;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.terminal.Screen;
import dev.binderwatch.terminal.Usage;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
        name = "binderwatch",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        usageHelpWidth = 100,
        abbreviateSynopsis = true,
        description =
                "Finds Binder leaks on Android devices during soak tests: who leaks into whom, how fast, and how long until the crash.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  binderwatch demo --shell",
            "  binderwatch run --duration 8h --fail-on warning --report soak.html",
            "  binderwatch repeat --times 20 -- ./toggle-bluetooth.sh",
            "  binderwatch analyze bugreport.zip",
            "%nExit codes: 0 done; 1 a finding reached --fail-on; 2 bad usage or input; 3 inconclusive;",
            "4 the command after -- failed."
        })
public final class Main {
    private static final List<Class<?>> COMMANDS = List.of(
            RunCommand.class,
            RepeatCommand.class,
            DemoCommand.class,
            AnalyzeCommand.class,
            ShellCommand.class,
            ReportCommand.class,
            ExportCommand.class,
            CompareCommand.class,
            AcceptCommand.class,
            DoctorCommand.class,
            CompletionCommand.class);

    private Main() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "binderwatch "
                        + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }

    public static void main(String[] args) {
        Locale.setDefault(Locale.ROOT);
        PrintWriter errors = Screen.writer(System.err);
        CommandLine commands = commandsFor(args)
                .setOut(Screen.writer(System.out))
                .setErr(errors)
                .setParameterExceptionHandler((mistake, arguments) -> refuse(mistake, errors))
                .setExecutionExceptionHandler((failure, command, parsed) -> fail(failure, errors));
        int code;
        try {
            code = commands.execute(args);
        } catch (OutOfMemoryError e) {
            code = fail(
                    new UserError("This needs more than the "
                            + Units.size(Runtime.getRuntime().maxMemory())
                            + " of memory that Java was given. Give it more, as in JAVA_OPTS=-Xmx4g."),
                    errors);
        }
        System.exit(code);
    }

    /**
     * The command that the arguments name, or all commands if they name none or ask for completions. Reading the options
     * of every command would take a large part of a short command's time.
     */
    static CommandLine commandsFor(String... args) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> args.length > 0
                        && command != CompletionCommand.class
                        && requireNonNull(command.getAnnotation(Command.class))
                                .name()
                                .equals(args[0]))
                .toList();
        CommandLine commands = new CommandLine(new Main());
        // Given a class, addSubcommand would not apply its modelTransformer.
        (named.isEmpty() ? COMMANDS : named).forEach(command -> commands.addSubcommand(new CommandLine(command)));
        return commands.setExpandAtFiles(false)
                .registerConverter(Duration.class, converter(Config::parseInterval))
                .registerConverter(Listen.class, converter(Listen::parse))
                .registerConverter(
                        Allowance.class, converter(word -> Names.parse(Allowance.class, word.replace('-', '_'))))
                .registerConverter(Severity.class, converter(Gate::parseThreshold));
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (UserError e) {
                throw new CommandLine.TypeConversionException(e.getMessage());
            }
        };
    }

    private static int refuse(CommandLine.ParameterException mistake, PrintWriter errors) {
        CommandLine command = mistake.getCommandLine();
        if (command.getParent() == null && !(mistake instanceof CommandLine.UnmatchedArgumentException)) {
            command.usage(errors);
        } else {
            errors.println(Printable.line(Usage.explain(mistake)) + " See `"
                    + command.getCommandSpec().qualifiedName() + " --help`.");
        }
        return ExitCode.BAD_INPUT;
    }

    private static int fail(Exception failure, PrintWriter errors) {
        if (failure instanceof UserError) {
            errors.println(Printable.line(String.valueOf(failure.getMessage())));
            return ExitCode.BAD_INPUT;
        }
        errors.println("This is a bug in binderwatch; please report it with what follows.");
        failure.printStackTrace(errors);
        return ExitCode.BUG;
    }
}
