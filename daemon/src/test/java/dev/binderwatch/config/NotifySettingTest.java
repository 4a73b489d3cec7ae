package dev.binderwatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NotifySettingTest {
    @TempDir
    Path dir;

    private List<String> read(String yaml) throws IOException {
        Config.Builder config = new Config.Builder();
        ConfigFile.read(Files.writeString(dir.resolve("config.yaml"), yaml), config);
        return config.notifyCommand;
    }

    @Test
    void aRelativeProgramStartsAtTheFileAndItsArgumentsStayAsTheyAre() throws IOException {
        assertThat(read("notify: [./tell.sh, ./log, 'a b']"))
                .containsExactly(dir.resolve("tell.sh").toString(), "./log", "a b");
        assertThat(read("notify: [curl, -d, '@-']")).containsExactly("curl", "-d", "@-");
    }

    @Test
    void aWholeCommandLineInOneWordIsRefusedWithWhatToWrite() {
        assertThatThrownBy(() -> read("notify: curl -d @- http://localhost/hook"))
                .hasMessageContainingAll("line 1", "notify", "[sh, -c, '...']");
    }
}
