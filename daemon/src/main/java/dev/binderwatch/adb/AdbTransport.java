package dev.binderwatch.adb;

import static java.util.Objects.requireNonNull;

import com.android.ddmlib.AdbCommandRejectedException;
import com.android.ddmlib.AdbHelper;
import com.android.ddmlib.AndroidDebugBridge;
import com.android.ddmlib.IDevice;
import com.android.ddmlib.SyncException;
import com.android.ddmlib.TimeoutException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Commands on blocking sockets. ddmlib's own shell calls poll, which halves the speed at which a dump is drained. */
final class AdbTransport implements Transport {
    private static final Logger LOG = LoggerFactory.getLogger(AdbTransport.class);

    /** The JDK reads through a native buffer as large as the request, and keeps one for each thread. */
    private static final int MAX_READ = 1 << 18;

    private final String serial;
    private final Supplier<Optional<IDevice>> listed;

    /** Before Android 5 there is only {@code shell:}, whose terminal turns LF into CR LF. */
    private volatile boolean hasExec = true;

    AdbTransport(String serial, Supplier<Optional<IDevice>> listed) {
        this.serial = serial;
        this.listed = listed;
    }

    /** ddmlib reads the properties of each new device; waiting for that keeps to one command at a time. */
    @Override
    public void connected() {
        hasExec = true;
        try {
            device().getSystemProperty("ro.build.version.sdk").get(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (IOException | ExecutionException | java.util.concurrent.TimeoutException e) {
            LOG.debug("{}: ddmlib has no properties: {}", serial, e.toString());
        }
    }

    @Override
    public InputStream open(String command) {
        return new Command(command);
    }

    @Override
    public void pull(String remote, Path local) throws IOException {
        try {
            device().pullFile(remote, local.toString());
        } catch (AdbCommandRejectedException | TimeoutException | SyncException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public void restartAsRoot() throws IOException {
        try {
            AdbHelper.root(new InetSocketAddress(InetAddress.getLoopbackAddress(), port()), device());
        } catch (AdbCommandRejectedException | TimeoutException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    private static int port() throws IOException {
        try (SocketChannel channel = AndroidDebugBridge.openConnection()) {
            return channel.socket().getPort();
        }
    }

    private IDevice device() throws IOException {
        return listed.get().orElseThrow(() -> new IOException("adb no longer lists the device"));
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
            String refusal = hasExec ? request("exec:") : "";
            if (refusal != null) {
                refusal = request("shell:");
                hasExec &= refusal != null;
            }
            if (refusal != null) {
                throw new IOException("adb refused the command: " + refusal);
            }
            return requireNonNull(channel);
        }

        /** Returns null if the device took the request. */
        private @Nullable String request(String service) throws IOException {
            SocketChannel socket = AndroidDebugBridge.openConnection();
            channel = socket;
            try {
                if (closed) {
                    socket.close();
                }
                socket.configureBlocking(true);
                AdbHelper.setDevice(socket, serial);
                AdbHelper.write(socket, AdbHelper.formAdbRequest(service + text));
                AdbHelper.AdbResponse response = AdbHelper.readAdbResponse(socket, false);
                if (response.okay) {
                    return null;
                }
                socket.close();
                return String.valueOf(response.message);
            } catch (AdbCommandRejectedException | TimeoutException e) {
                throw new IOException(e.getMessage(), e);
            }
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
