package dev.binderwatch.lab.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The machine's own adb, as a private server on a loopback port that looks for no USB device and no emulator. */
public final class RealAdb implements AutoCloseable {
    private final int port;
    private final Path home;
    private @Nullable Process server;

    /** Chooses a port; {@link #start} starts the server. */
    public RealAdb(Path home) throws IOException {
        this.home = Files.createDirectories(home);
        this.port = freePort();
    }

    public static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    public int port() {
        return port;
    }

    public Map<String, String> environment() {
        return Map.of(
                "HOME",
                home.toString(),
                "ADB_MDNS",
                "0",
                "ADB_USB",
                "0",
                "ADB_EMU",
                "0",
                "ANDROID_ADB_SERVER_PORT",
                Integer.toString(port));
    }

    public ProcessBuilder command(String... arguments) {
        ProcessBuilder adb =
                new ProcessBuilder(Stream.concat(Stream.of("adb", "-P", Integer.toString(port)), Stream.of(arguments))
                        .toList());
        adb.environment().putAll(environment());
        return adb.redirectErrorStream(true);
    }

    public RealAdb start() throws IOException, InterruptedException {
        server = command("nodaemon", "server")
                .redirectOutput(home.resolve("adb.log").toFile())
                .start();
        for (int attempt = 0; attempt < 200; attempt++) {
            if (listens()) {
                return this;
            }
            Thread.sleep(50);
        }
        throw new IOException("adb did not start: " + Files.readString(home.resolve("adb.log")));
    }

    public boolean listens() {
        try (Socket unused = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    public String run(String... arguments) throws IOException, InterruptedException {
        Process adb = command(arguments).start();
        String output = new String(adb.getInputStream().readAllBytes(), UTF_8);
        adb.waitFor();
        return output;
    }

    /** Connects afresh. It returns at once for a device that will not answer, which adb itself would wait for. */
    public void connect(TransportListener device) throws IOException, InterruptedException {
        run("disconnect", device.serial());
        Process adb = command("connect", device.serial())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        if (!adb.waitFor(1, TimeUnit.SECONDS)) {
            adb.destroy();
        }
    }

    @Override
    public void close() {
        if (server != null) {
            server.destroyForcibly().onExit().join();
        }
    }
}
