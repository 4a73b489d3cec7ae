package dev.binderwatch.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class OutputFileTest {
    private static final OutputFile.Content FILLS_THE_DISK = out -> {
        out.write(new byte[100_000]);
        throw new IOException("No space left on device");
    };

    @TempDir
    Path dir;

    @Test
    void aFailedWriteLeavesTheOldFileAndNoOther() throws IOException {
        Path old = Files.writeString(dir.resolve("monday.json"), "good");
        for (Path file : new Path[] {old, dir.resolve("tuesday.json")}) {
            assertThatThrownBy(() -> OutputFile.write(file, FILLS_THE_DISK))
                    .isInstanceOf(UserError.class)
                    .hasMessageContainingAll(file.toString(), "No space left on device");
        }
        assertThat(dir.toFile().list()).containsExactly("monday.json");
        assertThat(old).hasContent("good");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aLinkStaysALinkAndTheFileKeepsItsPermissions() throws IOException {
        Path file = Files.writeString(dir.resolve("report.html"), "old");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(dir.resolve("latest.html"), file.getFileName());
        TextFile.write(link, "new");
        assertThat(link).isSymbolicLink();
        assertThat(file).hasContent("new");
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-r-----"));
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aPipeIsWrittenToAndNotReplaced() throws Exception {
        Path pipe = dir.resolve("pipe");
        assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor())
                .isZero();
        FutureTask<String> read = new FutureTask<>(() -> Files.readString(pipe));
        Threads.start("reader", read);
        TextFile.write(pipe, "through the pipe");
        assertThat(Files.isRegularFile(pipe)).isFalse();
        assertThat(read.get()).isEqualTo("through the pipe");
    }
}
