package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.StandInAdbServer;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The packaged shell in a real terminal. */
@Tag("real")
class TerminalIT {
    @TempDir
    Path dir;

    private String tmux(Object... arguments) throws Exception {
        return Program.start(
                        dir,
                        Stream.concat(Stream.of("tmux", "-u", "-S", dir.resolve("tmux")), Stream.of(arguments))
                                .toArray())
                .output();
    }

    private String type(String expected, Object... keys) throws Exception {
        tmux(Stream.concat(Stream.of("send-keys"), Stream.of(keys)).toArray());
        return eventually(() -> tmux("capture-pane", "-p"), screen -> screen.contains(expected));
    }

    private String leave(String expected) throws Exception {
        eventually(() -> tmux("capture-pane", "-p"), screen -> screen.strip().endsWith(">"));
        return type(expected, "C-d");
    }

    private void open(String command) throws Exception {
        tmux("new-session", "-d", "-x", 70, "-y", 60, "sh");
        type("binderwatch>", command, "Enter");
    }

    /** A shell that is merely hung up on would save its history while the folder is deleted. */
    @AfterEach
    void closeTerminal() throws Exception {
        ProcessHandle.of(Long.parseLong(
                        tmux("display-message", "-p", "#{pane_pid}").strip()))
                .ifPresent(sh -> sh.descendants().forEach(ProcessHandle::destroyForcibly));
        Program.start(dir, "tmux", "-S", dir.resolve("tmux"), "kill-server").exit();
    }

    @Test
    void itCompletesAnnouncesCancelsRemembersAndLeaves() throws Exception {
        try (StandInAdbServer adb = new StandInAdbServer(Map.of(
                        "phone-1", new SimulatedDevice(Spec.of(34, Root.ADBD, Leak.NONE, 0), Phone.fastClock(60))));
                Program daemon = Program.daemon(dir, adb.port(), "")) {
            daemon.awaitRounds("phone-1", 2);
            String shell = Program.LAUNCHER + " shell --connect " + daemon.url();
            open(shell + "; echo left with $?");
            type("use phone-1", "us", "Tab", "ph", "Tab");
            type("phone-1> holds system_server", "Enter", "holds sys", "Tab");
            String table = type("com.android.systemui", "Enter");
            type("Marked warm", "mark warm", "Enter");
            type("diff warm", "diff wa", "Tab");
            type("From warm to now", "Enter");

            assertThat(table.lines()).allMatch(line -> line.length() < 70 || line.contains("binderwatch"));
            assertThat(tmux("capture-pane", "-p", "-e")).contains("\u001b[36m");

            adb.plug(
                    "phone-2",
                    new SimulatedDevice(Spec.of(27, Root.NONE, Leak.STUCK_RECORDS, 600), Phone.fastClock(600)));
            type("* warning stuck_destroying");
            type("Ctrl-C ends", "watch top", "Enter");
            type("Cancelled.", "C-c");
            type("Go on?", "heap system_server", "Enter");
            type("JNI global roots", "y", "Enter");
            leave("left with 0");
            daemon.awaitRounds("phone-1", 2);

            type("binderwatch>", "clear; NO_COLOR=1 " + shell, "Enter");
            type("> heap system_server", "Up");
            type("phone-2  online", "C-u", "devices", "Enter");
            assertThat(tmux("capture-pane", "-p", "-e")).doesNotContain("\u001b[3");
        }
    }

    @Test
    void theDemoHasTheShellInsideAndEndsWithIt() throws Exception {
        open(Program.LAUNCHER + " demo --shell --listen 127.0.0.1:0; echo ended with $?");
        type("* warning");
        type("LAST POLL", "devices", "Enter");

        leave("ended with 0");

        // The verdict of a dozen phones is longer than this narrow terminal.
        assertThat(tmux("capture-pane", "-p", "-S", "-")).contains("FAIL: ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"bash --norc", "zsh -f"})
    void theCommandLineCompletes(String shell) throws Exception {
        tmux("new-session", "-d", "-x", 200, "-y", 30, shell);
        type(
                "ready",
                "PATH=" + Program.LAUNCHER.getParent() + ":$PATH; source <(binderwatch completion "
                        + shell.split(" ", 2)[0] + "); clear; echo rea''dy",
                "Enter");

        assertThat(type("--series", "binderwatch ana", "Tab", "--ser", "Tab")).contains("binderwatch analyze --series");
    }
}
