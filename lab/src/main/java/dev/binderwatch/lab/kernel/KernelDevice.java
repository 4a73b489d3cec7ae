package dev.binderwatch.lab.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.RealAdb;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;

/** Boots the image that lab/kernel/build.sh makes, and runs commands in the guest's mksh. */
public final class KernelDevice implements LabDevice, AutoCloseable {
    private static final Duration BOOT = Duration.ofMinutes(2);
    private static final String READY = "binder lab ready";

    private final Process qemu;
    private final int port;

    private KernelDevice(Process qemu, int port) {
        this.qemu = qemu;
        this.port = port;
    }

    public static KernelDevice boot(Path image, Path console) throws IOException, InterruptedException {
        int port = RealAdb.freePort();
        Process qemu = new ProcessBuilder(
                        "qemu-system-x86_64",
                        "-accel",
                        "tcg",
                        "-cpu",
                        "qemu64,+rdrand",
                        "-m",
                        "512",
                        "-nodefaults",
                        "-display",
                        "none",
                        "-no-reboot",
                        "-serial",
                        "stdio",
                        "-kernel",
                        image.resolve("vmlinuz").toString(),
                        "-initrd",
                        image.resolve("initramfs").toString(),
                        "-append",
                        "console=ttyS0 quiet panic=-1",
                        "-netdev",
                        "user,id=n,restrict=on,ipv6=off,hostfwd=tcp:127.0.0.1:" + port + "-:5000",
                        "-device",
                        "virtio-net-pci,netdev=n,romfile=")
                .redirectErrorStream(true)
                .redirectOutput(console.toFile())
                .start();
        // QEMU accepts connections before the guest listens, so only the guest's own word counts.
        for (long deadline = System.nanoTime() + BOOT.toNanos();
                !Files.readString(console, ISO_8859_1).contains(READY);
                Thread.sleep(100)) {
            if (!qemu.isAlive() || System.nanoTime() - deadline > 0) {
                qemu.destroyForcibly();
                throw new IOException("The guest did not boot: " + Files.readString(console, ISO_8859_1));
            }
        }
        return new KernelDevice(qemu, port);
    }

    @Override
    public void exec(String command, Session session) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setSoTimeout(500);
            socket.getOutputStream().write((command + "\0").getBytes(UTF_8));
            byte[] buffer = new byte[1 << 16];
            for (int count = 0; count >= 0 && session.open(); count = read(socket, buffer)) {
                session.write(Arrays.copyOf(buffer, count));
            }
        }
    }

    private static int read(Socket socket, byte[] buffer) throws IOException {
        try {
            return socket.getInputStream().read(buffer);
        } catch (SocketTimeoutException e) {
            return 0;
        }
    }

    @Override
    public void close() {
        qemu.destroyForcibly().onExit().join();
    }
}
