package dev.binderwatch.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Severity;
import dev.binderwatch.text.Printable;
import java.io.BufferedWriter;
import java.io.Console;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.function.IntSupplier;
import org.jline.utils.AttributedString;

/** Where results go. Colour and a width limit apply only on a terminal. */
public final class Screen {
    private final PrintWriter out;
    private final boolean colour;
    private final IntSupplier width;

    /** How a piece of text looks. */
    public enum Style {
        PLAIN(""),
        BOLD("1"),
        DIM("2"),
        RED("1;31"),
        YELLOW("33"),
        GREEN("32"),
        BLUE("36");

        private final String code;

        Style(String code) {
            this.code = code;
        }

        public static Style of(Severity severity) {
            return switch (severity) {
                case INFO -> BLUE;
                case WARNING -> YELLOW;
                case CRITICAL -> RED;
            };
        }
    }

    /** {@code width} gives 0 where there is no limit. */
    public Screen(PrintWriter out, boolean terminal, IntSupplier width) {
        this.out = out;
        this.colour = terminal
                && requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty()
                && !"dumb".equals(System.getenv("TERM"));
        this.width = width;
    }

    public static Screen standardOutput() {
        return new Screen(writer(System.out), onTerminal(), () -> 0);
    }

    /** On standard error, so that JSON on standard output stays whole. */
    public static void warn(String warning) {
        writer(System.err).println("warning: " + Printable.line(warning));
    }

    /** Whether both input and output are a terminal. Java 22 to 24 have a console even when they are not. */
    @SuppressWarnings("SystemConsoleNull")
    public static boolean onTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || (Boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Console.isTerminal exists from Java 22", e);
        }
    }

    /** UTF-8 whatever the host's locale. */
    public static PrintWriter writer(PrintStream stream) {
        return new PrintWriter(new BufferedWriter(new OutputStreamWriter(stream, UTF_8)), true);
    }

    public boolean coloured() {
        return colour;
    }

    /** A screen like this one, whose output {@link #replay} can show later. */
    public Screen writingTo(StringWriter frame) {
        return new Screen(new PrintWriter(frame), colour, width);
    }

    public void replay(StringWriter frame) {
        out.print(frame);
        out.flush();
    }

    public int width() {
        return width.getAsInt() > 0 ? width.getAsInt() : Integer.MAX_VALUE;
    }

    static int columns(String text) {
        return text.chars().allMatch(c -> c < 0x300) ? text.length() : new AttributedString(text).columnLength();
    }

    /** The text made harmless, in a style. */
    public String paint(Style style, String text) {
        String safe = Printable.line(text);
        return colour && style != Style.PLAIN && !safe.isEmpty()
                ? "\u001b[" + style.code + "m" + safe + "\u001b[0m"
                : safe;
    }

    /** Prints pieces that have been through {@link #paint}. */
    void painted(String line) {
        out.println(line.stripTrailing());
        out.flush();
    }

    public void blank() {
        painted("");
    }

    public void heading(String text) {
        wrapped(Style.BOLD, "", text);
    }

    public void line(String text) {
        wrapped(Style.PLAIN, "", text);
    }

    public void note(String text) {
        wrapped(Style.DIM, "", text);
    }

    /** Prints text broken at spaces. Later lines are indented as far as {@code lead} reaches. */
    public void wrapped(Style style, String lead, String text) {
        StringBuilder line = new StringBuilder(lead);
        boolean first = true;
        for (String word : Printable.line(text).split(" ", -1)) {
            if (!first && width.getAsInt() > 0 && columns(line + " " + word) >= width()) {
                painted(paint(style, line.toString()));
                line = new StringBuilder(" ".repeat(columns(lead)));
                first = true;
            }
            line.append(first ? "" : " ").append(word);
            first = false;
        }
        painted(paint(style, line.toString()));
    }

    /** Prints lines as they are, for programs to read. */
    public void verbatim(String text) {
        text.lines().forEach(line -> out.println(Printable.line(line)));
        out.flush();
    }
}
