package dev.binderwatch.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.TextFile;
import dev.binderwatch.text.UserError;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The JSON file of {@code --save-baseline}. docs/reference/baselines.md describes its fields. */
public final class BaselineFile {
    private static final String VERSION_FIELD = "binderwatch_baseline";
    private static final int VERSION = 1;

    /** A rooted phone takes some hundred kilobytes, so this is a large fleet. */
    private static final int MAX_BYTES = 50_000_000;

    private record Content(int binderwatchBaseline, List<SavedRun> devices) {
        Content {
            check(devices != null && !devices.isEmpty(), "it lists no devices");
            devices = List.copyOf(devices);
        }
    }

    private BaselineFile() {}

    /** Refuses a part of a file, for the constructors of the records that it is read into. */
    static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new UserError(otherwise);
        }
    }

    public static Baseline read(Path file) {
        try {
            JsonNode root = Json.MAPPER
                    .reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(TextFile.read(file, MAX_BYTES));
            if (!root.path(VERSION_FIELD).isInt()) {
                throw new UserError(file + " is not a baseline. Give a file that --save-baseline wrote.");
            }
            int version = root.path(VERSION_FIELD).asInt();
            if (version > VERSION) {
                throw new UserError(file + " was saved by a newer binderwatch: it has format " + version
                        + ", and this one reads " + VERSION + ". Upgrade, or save the baseline again.");
            }
            return new Baseline(
                    file.toString(),
                    Json.MAPPER.treeToValue(root, Content.class).devices());
        } catch (JsonProcessingException e) {
            throw new UserError(
                    file + " is damaged, or is not a baseline: " + problem(e)
                            + ". Restore it, or save it again with --save-baseline.",
                    e);
        }
    }

    private static String problem(JsonProcessingException failure) {
        if (failure.getCause() instanceof UserError refused) {
            return String.valueOf(refused.getMessage());
        }
        if (failure instanceof JsonMappingException mapping
                && !mapping.getPath().isEmpty()) {
            return "this binderwatch cannot read the value at "
                    + mapping.getPath().stream()
                            .map(part -> part.getFieldName() != null
                                    ? "." + part.getFieldName()
                                    : "[" + part.getIndex() + "]")
                            .collect(Collectors.joining());
        }
        JsonLocation where = failure.getLocation();
        return "it is not valid JSON" + (where == null || where.getLineNr() < 1 ? "" : " at line " + where.getLineNr());
    }

    /** Each finding and each counter gets one line, so that a diff of two files shows which of them changed. */
    public static void write(Path file, Baseline baseline) {
        String json = new String(Json.bytes(new Content(VERSION, baseline.devices())), UTF_8);
        // Inside a string a quote is escaped, so these can only be the starts of objects.
        TextFile.write(file, json.replaceAll("(?<=[\\[,])(?=\\{\"(serial|kind|metric)\":)", "\n") + "\n");
    }
}
