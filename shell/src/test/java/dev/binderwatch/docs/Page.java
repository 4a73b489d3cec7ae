package dev.binderwatch.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Parser;
import org.jline.reader.impl.DefaultParser;

/** One Markdown page of the documentation, with the links and examples that it shows. */
public record Page(Path file, String text) {
    static final Path CHECKOUT =
            Path.of(System.getProperty("binderwatch.root")).toAbsolutePath().normalize();
    static final Path DISTRIBUTION_README = CHECKOUT.resolve("shell/src/dist/README.md");

    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$");
    private static final Pattern SPAN = Pattern.compile("`([^`]+)`");
    private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");
    /** The program where a command can start, and its arguments up to a comment, a pipe or the end of the command. */
    private static final Pattern COMMAND = Pattern.compile(
            "(?m)(?:^|\\| |\\(|\\$ ) *(?:\\./|bin/)?binderwatch ((?:'[^'\\n]*'|\"[^\"\\n]*\"|[^#|&;)\\n])*+)");

    public static List<Page> all() throws IOException {
        List<Path> files = new ArrayList<>(List.of(CHECKOUT.resolve("README.md"), DISTRIBUTION_README));
        try (Stream<Path> docs = Files.walk(CHECKOUT.resolve("docs"))) {
            docs.filter(file -> file.toString().endsWith(".md")).sorted().forEach(files::add);
        }
        List<Page> pages = new ArrayList<>();
        for (Path file : files) {
            pages.add(read(file));
        }
        return pages;
    }

    static Page read(Path file) throws IOException {
        return new Page(file, Files.readString(file).replace("\r\n", "\n"));
    }

    /** The arguments of each {@code binderwatch} command, in a block or within a sentence. */
    public List<List<String>> commands() {
        return Stream.of(blocks("sh"), blocks("yaml"), spans())
                .flatMap(List::stream)
                .flatMap(code -> COMMAND.matcher(code.replace("\\\n", " ")).results())
                .map(command -> words(command.group(1).strip()))
                .toList();
    }

    public static List<String> words(String line) {
        return new DefaultParser()
                .parse(line, 0, Parser.ParseContext.ACCEPT_LINE)
                .words();
    }

    /** What stands in code font within sentences and tables. */
    public List<String> spans() {
        return firstGroups(SPAN, prose()).map(span -> span.replace('\n', ' ')).toList();
    }

    List<String> blocks(String language) {
        return BLOCK.matcher(text)
                .results()
                .filter(block -> block.group(1).equals(language))
                .map(block -> block.group(2))
                .toList();
    }

    /** The targets of the links within the project. */
    List<String> links() {
        return firstGroups(LINK, prose()).filter(link -> !link.contains("://")).toList();
    }

    /** The file that a link leads to. The distribution's README is unpacked beside {@code docs}. */
    Path target(String link) {
        String path = link.replaceFirst("#.*", "");
        Path from = file.equals(DISTRIBUTION_README) ? CHECKOUT.resolve("README.md") : file;
        return path.isEmpty() ? file : from.resolveSibling(path).normalize();
    }

    /** The headings, as GitHub turns them into anchors. */
    List<String> anchors() {
        return firstGroups(HEADING, prose())
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}\\p{N} _-]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private String prose() {
        return BLOCK.matcher(text).replaceAll("");
    }

    private static Stream<String> firstGroups(Pattern pattern, String text) {
        return pattern.matcher(text).results().map((MatchResult match) -> match.group(1));
    }

    @Override
    public String toString() {
        return CHECKOUT.relativize(file).toString();
    }
}
