package dev.binderwatch.adb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** adbd answers {@code root:} with OKAY, and only then says whether it will restart. */
class AdbRootTest {
    private static void askForRoot(String answer) throws IOException {
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<List<String>> requests = CompletableFuture.supplyAsync(() -> serve(server, answer));
            try {
                new AdbTransport(
                                new ServerAddress(ServerAddress.LOCALHOST, server.getLocalPort()),
                                () -> "R58",
                                (serial, took) -> {})
                        .restartAsRoot();
            } finally {
                assertThat(requests.join()).containsExactly("host:transport:R58", "root:");
            }
        }
    }

    private static List<String> serve(ServerSocket server, String answer) {
        try (Socket client = server.accept()) {
            List<String> requests = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                int length = Integer.parseInt(new String(client.getInputStream().readNBytes(4), UTF_8), 16);
                requests.add(new String(client.getInputStream().readNBytes(length), UTF_8));
                client.getOutputStream().write("OKAY".getBytes(UTF_8));
            }
            client.getOutputStream().write(answer.getBytes(UTF_8));
            return requests;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"adbd cannot run as root in production builds", "ADB Root access is disabled by system setting"})
    void aRefusalIsPassedOnInAdbdsWords(String refusal) {
        assertThatThrownBy(() -> askForRoot(refusal + "\n"))
                .isInstanceOf(IOException.class)
                .hasMessage(refusal);
    }

    @ParameterizedTest
    @ValueSource(strings = {"restarting adbd as root\n", "adbd is already running as root\n", ""})
    void aRestartIsNoRefusal(String answer) throws IOException {
        askForRoot(answer);
    }
}
