package dev.binderwatch.run.doctor;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.text.Json;
import dev.binderwatch.text.OutputFile;
import dev.binderwatch.text.Units;
import dev.binderwatch.transcript.Exchange;
import dev.binderwatch.transcript.Mask;
import dev.binderwatch.transcript.Transcript;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The file of {@code doctor --save}: a masked transcript, the doctor's own result, and a page that says what is inside. */
public final class CheckupFile {
    private static final String CONTENTS = """
            What %s asked of %s and what came back, saved by `binderwatch doctor --save`
            on %s with Java %s. `binderwatch analyze` reads this zip as it is.

              transcript.json  Each command, its exit code, when it started and how long it took
              doctor.json      Which sources worked, as `doctor --json` prints it
              device-N/        Each command's output

            Masked: serial numbers and other hardware identifiers; e-mail addresses, account names and phone numbers;
            IP and MAC addresses, network names and URLs; the data of intents; and the values of all system properties
            but those that describe the build. Equal values have equal stand-ins, such as account-1. Of a Perfetto
            trace only the counters are kept, as text.

            Not masked: the model and the build; the names of installed packages, running processes, services, threads
            and intent actions; times of day; and the words of log lines and crash reports. Masking goes by patterns and
            can miss something, so look through the files before you send them.
            """;

    private CheckupFile() {}

    /** Masks and writes, and returns what to tell the user. */
    public static String write(Doctor.Checkup checkup, Transcript raw, String version, Path file) {
        Mask mask =
                new Mask(checkup.devices().stream().map(Doctor.Device::serial).toList(), raw);
        Transcript masked = mask.apply(raw);
        Map<String, String> notes =
                Map.of("README.txt", readme(masked, version), "doctor.json", Json.pretty(masked(checkup, mask)));
        ByteArrayOutputStream zip = new ByteArrayOutputStream();
        OutputFile.write(file, out -> {
            TranscriptFile.write(masked, notes, zip);
            zip.writeTo(out);
        });
        int commands = masked.devices().stream()
                .mapToInt(device -> device.exchanges().size())
                .sum();
        return "Saved " + file + " (" + Units.size(zip.size()) + "): " + Units.count(commands, "command")
                + " with their output and timing. Serials, accounts and addresses are masked; the names of apps and"
                + " processes are not. README.txt inside lists it all. Look through it before you send it.";
    }

    private static String readme(Transcript masked, String version) {
        StringBuilder text = new StringBuilder(CONTENTS.formatted(
                version,
                Units.count(masked.devices().size(), "device"),
                System.getProperty("os.name"),
                Runtime.version().feature()));
        for (Transcript.Device device : masked.devices()) {
            List<Exchange> exchanges = device.exchanges();
            for (int i = 0; i < exchanges.size(); i++) {
                Exchange each = exchanges.get(i);
                text.append(String.format(
                        Locale.ROOT,
                        "\n%s: %s in %d ms, %s\n  %s",
                        TranscriptFile.fileName(device, i),
                        Units.size(each.output().length),
                        each.millis(),
                        ending(each),
                        each.command()));
            }
        }
        return text + "\n";
    }

    private static String ending(Exchange exchange) {
        return switch (exchange.end()) {
            case WHOLE -> "exit code " + exchange.exitCode();
            case CUT -> "cut short";
            case OPEN -> "a stream";
        };
    }

    private static JsonNode masked(Doctor.Checkup checkup, Mask mask) {
        JsonNode tree = Json.MAPPER.valueToTree(checkup);
        // A short serial is not looked for in text, so the two places that hold it for certain are done by name.
        for (int i = 0; i < checkup.devices().size(); i++) {
            Doctor.Device device = checkup.devices().get(i);
            String name = mask.nameOf(device.serial());
            // The suggested commands hold the serial and the user's own paths.
            ((ObjectNode) tree.path("devices").path(i)).remove("next");
            ((ObjectNode) tree.path("devices").path(i))
                    .put("serial", name)
                    .put(
                            "problem",
                            device.problem() == null ? null : device.problem().replace(device.serial(), name));
        }
        return masked(tree, mask);
    }

    private static JsonNode masked(JsonNode node, Mask mask) {
        if (node instanceof ObjectNode object) {
            object.properties().forEach(field -> field.setValue(masked(field.getValue(), mask)));
        } else if (node instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) {
                array.set(i, masked(array.get(i), mask));
            }
        }
        return node.isTextual() ? TextNode.valueOf(mask.apply(node.asText())) : node;
    }
}
