package dev.binderwatch.lab.wire;

import dev.binderwatch.text.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A loopback port that serves each connection on a thread of its own. */
final class Acceptor implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);

    private final ServerSocket server = new ServerSocket();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool(Threads.named("lab"));

    /** Serves one connection, which is closed afterwards. */
    interface Handler {
        void serve(Socket socket) throws IOException, InterruptedException;
    }

    Acceptor() throws IOException {
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 512);
    }

    void start(Handler handler) {
        threads.execute(() -> {
            try {
                while (!server.isClosed()) {
                    Socket socket = server.accept();
                    sockets.add(socket);
                    threads.execute(() -> serve(socket, handler));
                }
            } catch (IOException e) {
                LOG.trace("closed", e);
            }
        });
    }

    private void serve(Socket socket, Handler handler) {
        try (socket) {
            socket.setTcpNoDelay(true);
            handler.serve(socket);
        } catch (IOException | InterruptedException e) {
            LOG.trace("The other side has gone.", e);
        } finally {
            sockets.remove(socket);
        }
    }

    void execute(Runnable task) {
        threads.execute(task);
    }

    int port() {
        return server.getLocalPort();
    }

    void dropConnections() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        dropConnections();
        threads.shutdownNow();
    }
}
