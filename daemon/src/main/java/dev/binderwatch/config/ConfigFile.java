package dev.binderwatch.config;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.UserError;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;

/** Reads the YAML config file. An unknown key or a bad value is refused with its line. */
public final class ConfigFile {
    private static final int MAX_BYTES = 1_000_000;
    private static final long MB = 1_000_000;
    private static final long TB = MB * MB;

    private ConfigFile() {}

    public static void read(Path file, Config.Builder config) {
        Node root;
        try {
            root = new Yaml(new LoaderOptions()).compose(new StringReader(text(file)));
        } catch (MarkedYAMLException e) {
            throw new UserError(
                    file + ", line " + (e.getProblemMark().getLine() + 1) + ": this is not valid YAML ("
                            + e.getProblem().strip()
                            + "). Indent with spaces, and quote values that hold ':' or start with '*'.",
                    e);
        } catch (YAMLException e) {
            throw new UserError(
                    file + " is not a YAML text file (" + e.getMessage() + "). Start from config/binderwatch.yaml.", e);
        }
        if (root != null) {
            new Setting(file, "", root).read(readers(file, config));
        }
    }

    /** Without what editors on other systems leave in a file. */
    private static String text(Path file) {
        return TextFile.read(file, MAX_BYTES)
                .replaceAll("\r+\n|\r", "\n")
                .replace('\u00a0', ' ')
                .replace("\u001a", "");
    }

    private static Map<String, Consumer<Setting>> readers(Path file, Config.Builder config) {
        Map<String, Consumer<Setting>> readers = new HashMap<>();
        readers.put("adb_port", value -> config.adbPort = value.as(Config::parsePort));
        readers.put("start_adb_server", value -> config.startAdbServer = value.flag());
        readers.put("serials", value -> config.serials = value.texts());
        readers.put("listen", value -> config.listen = value.as(Listen::parse));
        readers.put("token", value -> config.token = value.text());
        readers.put("data_dir", value -> config.dataDir = value.as(text -> path(file, text)));
        readers.put("interval", value -> config.interval = value.as(Config::parseInterval));
        readers.put("watch", value -> config.watch = value.texts());
        readers.put(
                "allow",
                section -> section.read(Allowance.class, (allowance, value) -> {
                    if (value.flag()) {
                        config.allowed.add(allowance);
                    }
                }));
        readers.put(
                "every",
                section -> section.read(Cadence.class, (source, value) -> {
                    config.every.put(source, value.number(0, 100_000));
                    config.userCadences.add(source);
                }));
        readers.put("gentle", value -> config.gentle = value.flag());
        readers.put("extra_reads", value -> config.extraReads = value.number(0, 100));
        readers.put("follow_log", value -> config.followLog = value.flag());
        readers.put("command_timeout", value -> config.commandTimeout = value.as(Config::parseInterval));
        readers.put("max_output", value -> config.maxOutput = value.size(MB, 1_000 * MB));
        readers.put("history_budget", value -> config.historyBudget = value.size(MB, TB));
        readers.put("evidence_budget", value -> config.evidenceBudget = value.size(MB, TB));
        readers.put("heap_analysis_memory", value -> config.heapAnalysisMemory = value.size(64 * MB, TB));
        readers.put("metrics_top", value -> config.metricsTop = value.number(1, 1_000));
        readers.put(
                "limits",
                section -> section.read(
                        Resource.class,
                        (resource, value) -> config.limits.put(resource, value.number(1, 100_000_000))));
        readers.put("ignore", list -> list.items().forEach(item -> config.knownLeaks.add(FindingEntry.ignore(item))));
        readers.put("known", list -> list.items().forEach(item -> config.knownIssues.add(FindingEntry.known(item))));
        readers.put("notify", list -> config.notifyCommand = command(file, list));
        return readers;
    }

    /** A program and its arguments. A program without a slash is looked for on the PATH. */
    private static List<String> command(Path file, Setting list) {
        List<String> words = new ArrayList<>(list.texts());
        if (words.isEmpty()) {
            return words;
        }
        String program = words.get(0);
        boolean wholeLine = words.size() == 1
                && program.contains(" ")
                && !list.items().get(0).as(text -> Files.isRegularFile(path(file, text)));
        if (program.isEmpty() || wholeLine) {
            throw list.error("write a list of the program and each argument, as in [./tell-team.sh, --channel, soak]."
                    + " No shell splits it; for one, write [sh, -c, '...'].");
        }
        if (program.contains("/")) {
            words.set(
                    0,
                    list.items().get(0).as(text -> path(file, text).normalize().toString()));
        }
        return words;
    }

    /** A relative path starts at the config file, so that it means the same wherever the daemon is started. */
    private static Path path(Path file, String text) {
        return text.startsWith("~/")
                ? Path.of(System.getProperty("user.home"), text.substring(2))
                : file.toAbsolutePath().resolveSibling(text);
    }
}
