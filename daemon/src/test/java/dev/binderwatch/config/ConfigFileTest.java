package dev.binderwatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.detect.Rules;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
    @TempDir
    Path dir;

    private static Config read(Path file) {
        Config.Builder config = new Config.Builder();
        ConfigFile.read(file, config);
        return config.build(Map.of());
    }

    private Config read(String text, String charset) throws IOException {
        return read(Files.write(dir.resolve("c.yaml"), text.getBytes(Charset.forName(charset))));
    }

    @Test
    void theShippedFileShowsTheDefaults() {
        assertThat(read(SharedFiles.checkout().resolve("config/binderwatch.yaml")))
                .isEqualTo(new Config.Builder().build(Map.of()));
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, '', LF",
        "UTF-8, mark, CRLF",
        "UTF-16LE, mark, CRLF",
        "UTF-16BE, '', CRCRLF",
        "windows-1252, '', CR"
    })
    void anyEncodingAndLineEndGivesTheSameSettings(String charset, String mark, String lineEnd) throws IOException {
        String text =
                "# Gerät\ninterval: 1m30s\nserials: 0123\nallow:\n  su: yes\nlimits: {proxy_map: 900}\nignore:\n  - {kind: crash, process: system}\n";
        Config config = read(
                (mark.isEmpty() ? "" : "\ufeff")
                        + text.replace("\n", lineEnd.replace("CR", "\r").replace("LF", "\n")),
                charset);

        assertThat(config.interval()).isEqualTo(Duration.ofSeconds(90));
        assertThat(config.serials()).containsExactly("0123");
        assertThat(config.allowed()).containsExactly(Allowance.SU);
        assertThat(config.rules())
                .isEqualTo(new Rules(
                        Map.of(Resource.PROXY_MAP, 900), List.of(new Rules.Ignore(Kind.CRASH, "system_server", null))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            intervall: 3s | line 2: unknown key 'intervall'. Did you mean 'interval'?
            every:~  meminf: 3 | line 3: every: unknown key 'meminf'. Did you mean 'meminfo'?
            interval: 30 | line 2: interval: '30' is not a duration
            interval: 5ms | line 2: interval: '5ms' is too short
            follow_log: ture | line 2: follow_log: 'ture' is neither true nor false. Did you mean 'true'?
            ignore:~  - kind: proxy_grwth | Did you mean 'proxy_growth'?
            ignore:~  - {} | line 3: ignore: an entry needs
            adb_port: 70000 | line 2: adb_port: '70000' is not a whole number from 1 to 65535
            listen: [a] | line 2: listen: expected a single value
            watch: a~watch: b | line 3: 'watch' is set twice
            watch: [a~b: | this is not valid YAML
            """)
    void aMistakeIsRefusedWithItsLine(String text, String message) {
        assertThatThrownBy(() -> read("# settings\n" + text.replace('~', '\n'), "UTF-8"))
                .isInstanceOf(UserError.class)
                .hasMessageContaining(message);
    }

    @Test
    void theEnvironmentGivesWhatIsUnset() {
        Config config =
                new Config.Builder().build(Map.of("ANDROID_ADB_SERVER_PORT", "5040", Config.TOKEN_VARIABLE, "secret"));

        assertThat(config.adbPort()).isEqualTo(5040);
        assertThat(config.token()).isEqualTo("secret");
    }

    @ParameterizedTest
    @CsvSource({
        "Linux, '', /h/.local/state",
        "Linux, XDG_STATE_HOME, /x",
        "Mac OS X, '', /h/Library/Application Support",
        "Windows 11, LOCALAPPDATA, /x"
    })
    void dataGoesToThePlatformsStateDirectory(String os, String variable, String parent) {
        assertThat(StateDirectory.of(os, Map.of("HOME", "/h", variable, "/x")))
                .isEqualTo(Path.of(parent, "binderwatch"));
    }
}
