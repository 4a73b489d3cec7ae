package dev.binderwatch.adb;

import com.android.ddmlib.Log;
import dev.binderwatch.config.Config;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.text.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An adb server, which is followed but never stopped. It lists each phone once, however many ways lead to it. */
public final class AdbServer implements Devices {
    private static final Logger LOG = LoggerFactory.getLogger(AdbServer.class);
    private static final Duration FIRST_LIST = Duration.ofSeconds(3);

    /** Longer than the commands of an identification can take. */
    private static final Duration FIRST_IDENTITIES = Duration.ofSeconds(30);

    /** A phone that is slow to answer on its new port would otherwise become a second device for good. */
    private static final int IDENTIFY_ATTEMPTS = 4;

    private static final Duration IDENTIFY_PAUSE = Duration.ofMillis(500);

    /** Without a logger ddmlib prints to stdout. */
    private static final Log.ILogOutput QUIET = new Log.ILogOutput() {
        @Override
        public void printLog(Log.LogLevel level, String tag, String message) {
            LOG.debug("ddmlib {}: {}", tag, message);
        }

        @Override
        public void printAndPromptLog(Log.LogLevel level, String tag, String message) {
            printLog(level, tag, message);
        }
    };

    private final ServerAddress address;
    private final Roster roster;
    private final DeviceTracker tracker;

    /** Links with one serial number are recognised in turn, so that the second finds the first. */
    private final Map<String, Object> turns = new ConcurrentHashMap<>();

    private AdbServer(ServerAddress address, List<String> wanted) {
        this.address = address;
        roster = new Roster(
                wanted, link -> Threads.start("identify " + link.serial, () -> identify(link)), System::nanoTime);
        tracker = new DeviceTracker(address, roster::listed);
    }

    /** Attaches to the configured server, and sends commands only to the configured devices. */
    public static AdbServer attach(Config config, boolean startIfAbsent) throws InterruptedException {
        return attach(new ServerAddress(config.adbHost(), config.adbPort()), config.serials(), startIfAbsent);
    }

    /** Attaches to a server on this machine. */
    public static AdbServer attach(int port, boolean startIfAbsent) throws InterruptedException {
        return attach(new ServerAddress(ServerAddress.LOCALHOST, port), List.of(), startIfAbsent);
    }

    /** Returns also when no server listens; one that appears later is found. */
    private static AdbServer attach(ServerAddress address, List<String> wanted, boolean startIfAbsent)
            throws InterruptedException {
        if (startIfAbsent && address.local() && !address.listens()) {
            AdbLauncher.start(address.port());
        }
        Log.addLogger(QUIET);
        AdbServer server = new AdbServer(address, wanted);
        server.tracker.start();
        if (address.listens()) {
            await(server.tracker::connected, FIRST_LIST);
            await(server.roster::settled, FIRST_IDENTITIES);
        }
        return server;
    }

    private static void await(BooleanSupplier done, Duration patience) throws InterruptedException {
        long deadline = System.nanoTime() + patience.toNanos();
        while (!done.getAsBoolean() && System.nanoTime() - deadline < 0) {
            Thread.sleep(10);
        }
    }

    private void identify(Link link) {
        Identity identity = null;
        try {
            identity = readIdentity(link);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            // Whatever went wrong, the device must be listed.
            if (identity == null) {
                roster.assign(link, null, null);
            }
        }
        if (identity != null) {
            synchronized (turns.computeIfAbsent(identity.serialNumber(), unused -> new Object())) {
                roster.assign(link, identity, recognise(link, identity));
            }
        }
    }

    private @Nullable Identity readIdentity(Link link) throws InterruptedException {
        for (int attempt = 1; !link.serial.startsWith("emulator-"); attempt++) {
            try {
                return Identity.read(through(link.serial));
            } catch (IOException e) {
                LOG.debug("{} gave no identity: {}", link.serial, e.toString());
            }
            if (attempt == IDENTIFY_ATTEMPTS || !roster.couldBeKnown(link)) {
                break;
            }
            Thread.sleep(IDENTIFY_PAUSE.toMillis());
        }
        return null;
    }

    private @Nullable KnownDevice recognise(Link link, Identity identity) {
        for (Roster.SameNumber known : roster.withSameNumber(link, identity)) {
            if (isSame(link, identity, known)) {
                return known.device();
            }
        }
        return null;
    }

    private boolean isSame(Link link, Identity identity, Roster.SameNumber known) {
        String live = known.liveSerial();
        try {
            if (live != null) {
                return Identity.sameKernel(through(live), through(link.serial));
            }
        } catch (IOException e) {
            LOG.debug("Cannot compare {} with {}: {}", link.serial, live, e.toString());
        }
        return identity.continues(known.identity());
    }

    private Transport through(String serial) {
        return new AdbTransport(address, () -> serial, roster::answered);
    }

    @Override
    public Map<String, DeviceStatus.State> list() {
        Map<String, DeviceStatus.State> states = new TreeMap<>();
        roster.states().forEach((name, state) -> states.put(name, state.state));
        return states;
    }

    @Override
    public String nameOf(String serial) {
        return roster.nameOf(serial);
    }

    @Override
    public String explain(String name) {
        return roster.states().getOrDefault(name, AdbState.ABSENT).explain(name);
    }

    @Override
    public @Nullable String problem() {
        return tracker.connected() ? null : address.silence();
    }

    @Override
    public Transport transport(String name) {
        return new AdbTransport(address, () -> roster.route(name), roster::answered);
    }

    @Override
    public void close() {
        tracker.close();
    }
}
