package dev.binderwatch.adb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.android.ddmlib.AdbCommandRejectedException;
import com.android.ddmlib.AdbHelper;
import com.android.ddmlib.IDevice;
import com.android.ddmlib.SyncException;
import com.android.ddmlib.SyncService;
import com.android.ddmlib.TimeoutException;
import com.android.ddmlib.internal.DeviceImpl;
import dev.binderwatch.text.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Commands on blocking sockets. ddmlib's own shell calls poll, which halves the speed at which a dump is drained. */
final class AdbTransport implements Transport {
    /** The JDK reads through a native buffer as large as the request, and keeps one for each thread. */
    private static final int MAX_READ = 1 << 18;

    private static final int ROOT_ANSWER_MILLIS = 10_000;
    private static final int MAX_ROOT_ANSWER = 300;
    private static final Set<String> ROOT_GRANTED =
            Set.of("restarting adbd as root", "adbd is already running as root");

    private final ServerAddress server;
    private final Supplier<@Nullable String> route;
    private final BiConsumer<String, Boolean> answered;

    /** Before Android 5 there is only {@code shell:}, whose terminal turns LF into CR LF. */
    private volatile boolean hasExec = true;

    /**
     * Sends nothing yet.
     *
     * @param route the serial that leads to the device now, if any does
     * @param answered hears for each command whether the device took it through that serial
     */
    AdbTransport(ServerAddress server, Supplier<@Nullable String> route, BiConsumer<String, Boolean> answered) {
        this.server = server;
        this.route = route;
        this.answered = answered;
    }

    @Override
    public void connected() {
        hasExec = true;
    }

    @Override
    public InputStream open(String command) {
        return new Command(command);
    }

    @Override
    public void pull(String remote, Path local) throws IOException {
        try (SyncService sync = new SyncService(server.resolve(), device())) {
            if (!sync.openSync()) {
                throw new IOException("adb refused the transfer");
            }
            sync.pullFile(remote, local.toString(), SyncService.getNullProgressMonitor());
        } catch (AdbCommandRejectedException | TimeoutException | SyncException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** adbd takes the request even when it refuses, and then says why. ddmlib's own call does not read that. */
    @Override
    public void restartAsRoot() throws IOException {
        try (SocketChannel socket = server.connect()) {
            String refusal = request(socket, serial(), "root:");
            if (refusal == null) {
                socket.socket().setSoTimeout(ROOT_ANSWER_MILLIS);
                refusal = new String(socket.socket().getInputStream().readNBytes(MAX_ROOT_ANSWER), UTF_8).strip();
            }
            // A restart can cut the connection before the words arrive.
            if (!refusal.isEmpty() && !ROOT_GRANTED.contains(refusal)) {
                throw new IOException(Printable.line(refusal));
            }
        }
    }

    /** Returns null if the device took the request, and else adb's reason. */
    private static @Nullable String request(SocketChannel socket, String serial, String service) throws IOException {
        try {
            AdbHelper.setDevice(socket, serial);
            AdbHelper.write(socket, AdbHelper.formAdbRequest(service));
            AdbHelper.AdbResponse response = AdbHelper.readAdbResponse(socket, false);
            return response.okay ? null : String.valueOf(response.message);
        } catch (AdbCommandRejectedException | TimeoutException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** ddmlib's calls take a device, of which they use only the serial. */
    private IDevice device() throws IOException {
        return new DeviceImpl(null, serial(), IDevice.DeviceState.ONLINE);
    }

    private String serial() throws IOException {
        String serial = route.get();
        if (serial == null) {
            throw new IOException("adb no longer lists the device");
        }
        return serial;
    }

    private final class Command extends InputStream {
        private final String text;
        private volatile @Nullable SocketChannel channel;
        private volatile boolean closed;

        Command(String text) {
            this.text = text;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            SocketChannel started = channel;
            return (started != null ? started : start())
                    .read(ByteBuffer.wrap(buffer, offset, Math.min(length, MAX_READ)));
        }

        private SocketChannel start() throws IOException {
            String serial = serial();
            String refusal = "";
            try {
                refusal = hasExec ? request(serial, "exec:") : "";
                if (refusal != null) {
                    refusal = request(serial, "shell:");
                    hasExec &= refusal != null;
                }
            } finally {
                answered.accept(serial, refusal == null);
            }
            if (refusal != null) {
                throw new IOException("adb refused the command: " + refusal);
            }
            return requireNonNull(channel);
        }

        /** Returns null if the device took the request. */
        private @Nullable String request(String serial, String service) throws IOException {
            SocketChannel socket = server.connect();
            channel = socket;
            if (closed) {
                socket.close();
            }
            String refusal = AdbTransport.request(socket, serial, service + text);
            if (refusal != null) {
                socket.close();
            }
            return refusal;
        }

        @Override
        public void close() throws IOException {
            closed = true;
            SocketChannel started = channel;
            if (started != null) {
                started.close();
            }
        }
    }
}
