package dev.binderwatch.bench.diagnosis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.io.Resources;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;

/**
 * Measures what each rule of the growth test buys. The daemon has no switches for that. {@code rules.tsv} gives, for each
 * rule, the edit of its source file that takes it out; the edited file is compiled and put ahead of the real class.
 */
public final class RulesBenchmark {
    private static final Path SOURCES = Path.of("daemon/src/main/java/dev/binderwatch");
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    private record Rule(String name, Path classes) {}

    private RulesBenchmark() {}

    /** Prints the score with all rules, and how it changes without each of those whose name contains {@code only}. */
    public static void run(long firstSeed, int each, String only, Path recordings, Path scratch, PrintWriter out)
            throws IOException, InterruptedException {
        List<String> arguments = List.of(Long.toString(firstSeed), Integer.toString(each), recordings.toString());
        ImmutableList.Builder<Rule> rules = ImmutableList.builder();
        for (String line : Resources.readLines(Resources.getResource("rules.tsv"), UTF_8)) {
            List<String> cells = Splitter.on('\t').splitToList(line);
            if (!line.startsWith("#") && cells.get(0).contains(only)) {
                rules.add(new Rule(cells.get(0), compileEdited(cells.get(1), cells.get(2), cells.get(3), scratch)));
            }
        }
        int[] withAll = score(CLASS_PATH, arguments);
        out.printf("| Without | %s |%n|---%s|%n", String.join(" | ", RuleScore.COLUMNS), "|---".repeat(withAll.length));
        out.printf("| (with every rule) | %s |%n", row(withAll, new int[withAll.length], "%d"));
        for (Rule rule : rules.build()) {
            out.printf(
                    "| %s | %s |%n",
                    rule.name, row(score(rule.classes + File.pathSeparator + CLASS_PATH, arguments), withAll, "%+d"));
        }
    }

    private static Path compileEdited(String file, String before, String after, Path scratch) throws IOException {
        String source = Files.readString(SOURCES.resolve(file));
        if (!source.contains(before) || source.indexOf(before) != source.lastIndexOf(before)) {
            throw new IOException(file + " does not have `" + before + "` exactly once. Bring rules.tsv up to date.");
        }
        Path folder = Files.createTempDirectory(scratch, "rule");
        Path edited = Files.writeString(folder.resolve(Path.of(file).getFileName()), source.replace(before, after));
        if (ToolProvider.getSystemJavaCompiler()
                        .run(
                                null,
                                null,
                                null,
                                "-proc:none",
                                "-nowarn",
                                "-encoding",
                                "UTF-8",
                                "-cp",
                                CLASS_PATH,
                                edited.toString(),
                                "-d",
                                folder.toString())
                != 0) {
            throw new IOException(file + " does not compile with `" + after + "`. Bring rules.tsv up to date.");
        }
        return folder;
    }

    private static int[] score(String classPath, List<String> arguments) throws IOException, InterruptedException {
        // The optimising compiler would cost more than it saves in so short a run.
        ProcessBuilder java = new ProcessBuilder(ImmutableList.<String>builder()
                .add(Path.of(System.getProperty("java.home"), "bin", "java").toString())
                .add("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", classPath, RuleScore.class.getName())
                .addAll(arguments)
                .build());
        Process run = java.redirectError(ProcessBuilder.Redirect.INHERIT).start();
        String line = new String(run.getInputStream().readAllBytes(), UTF_8).strip();
        if (run.waitFor() != 0) {
            throw new IOException("The benchmark ended with exit code " + run.exitValue() + ".");
        }
        return Splitter.on(' ').splitToStream(line).mapToInt(Integer::parseInt).toArray();
    }

    private static String row(int[] score, int[] less, String format) {
        return IntStream.range(0, score.length)
                .mapToObj(
                        column -> score[column] == less[column] ? "0" : format.formatted(score[column] - less[column]))
                .collect(Collectors.joining(" | "));
    }
}
