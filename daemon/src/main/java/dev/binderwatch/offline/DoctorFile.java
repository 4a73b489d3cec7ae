package dev.binderwatch.offline;

import dev.binderwatch.parse.Source;
import dev.binderwatch.transcript.Exchange;
import dev.binderwatch.transcript.Transcript;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads the zip of {@code doctor --save}, which holds one moment of each device. */
final class DoctorFile {
    private DoctorFile() {}

    static List<Capture> read(String name, InputStream in, Consumer<String> warnings) throws IOException {
        List<Transcript.Device> devices = TranscriptFile.read(in).devices();
        List<Capture> captures = new ArrayList<>();
        for (Transcript.Device device : devices) {
            String source = name + "!" + device.name();
            List<Capture> dumps = dumps(name, device, warnings);
            if (dumps.isEmpty()) {
                warnings.accept(source + ": this device gave no dump; doctor.json in the zip says why.");
            } else if (devices.size() == 1) {
                captures.add(Capture.join(name, dumps));
            } else {
                captures.add(Capture.join(source, dumps).onDevice(device.name()));
            }
        }
        if (captures.isEmpty()) {
            throw new Unrecognised("no device in it gave a dump; its doctor.json says why");
        }
        return captures;
    }

    private static List<Capture> dumps(String name, Transcript.Device device, Consumer<String> warnings)
            throws IOException {
        List<Capture> dumps = new ArrayList<>();
        for (int i = 0; i < device.exchanges().size(); i++) {
            Exchange exchange = device.exchanges().get(i);
            String file = name + "!" + TranscriptFile.fileName(device, i);
            List<String> own = new ArrayList<>();
            Capture dump;
            try {
                dump = PlainFile.read(file, new ByteArrayInputStream(exchange.output()), null, own::add, calls -> {});
            } catch (Unrecognised e) {
                continue; // Probes and refusals.
            }
            if (exchange.end() == Exchange.End.CUT && !dump.cut()) {
                own.add(file + ": the command did not end. Its counts are too low.");
                dump = dump.asCut();
            }
            // A trace of a few seconds may well have no counter.
            if (!dump.sources().contains(Source.TRACE_COUNTERS)) {
                own.forEach(warnings);
            }
            dumps.add(dump);
        }
        return dumps;
    }
}
