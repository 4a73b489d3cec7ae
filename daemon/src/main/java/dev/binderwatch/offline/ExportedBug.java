package dev.binderwatch.offline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.text.ZipStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** What {@code export} writes for a bug tracker: a description, a finding's evidence as a series, and heap dumps. */
final class ExportedBug {
    static final String EVIDENCE = "evidence";
    static final String HEAPS = "heap";

    private static final String DESCRIPTION = "bug.md";
    private static final String MARK = "<!-- binderwatch export -->";

    /** Where a zip has the name of its first file. */
    private static final int FIRST_NAME = 30;

    private ExportedBug() {}

    /** These quote the words of crashes, and must not be read as logs. */
    static boolean isDescription(String slashedPath) {
        return Stream.of("/" + DESCRIPTION, "/findings.json", "/chart.svg").anyMatch(slashedPath::endsWith);
    }

    /** Whether it is a zip that starts as such a one does. */
    static boolean mayBeZip(Path file) throws IOException {
        String head = head(file, FIRST_NAME + DESCRIPTION.length());
        return ZipStream.recognises(head) && head.endsWith(DESCRIPTION);
    }

    /** Whether it is the top folder of one, unzipped or inside the zip. */
    static boolean isFolder(Path dir) throws IOException {
        return Files.isDirectory(dir)
                && head(dir.resolve(DESCRIPTION), MARK.length()).equals(MARK);
    }

    private static String head(Path file, int length) throws IOException {
        if (!Files.isRegularFile(file)) {
            return "";
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(length), ISO_8859_1);
        }
    }
}
