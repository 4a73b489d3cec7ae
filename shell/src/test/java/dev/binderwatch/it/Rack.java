package dev.binderwatch.it;

import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Phone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.lab.wire.RealAdb;
import dev.binderwatch.lab.wire.TransportListener;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A real adb server, the devices that a test attaches to it, and whatever else must be closed afterwards. */
final class Rack {
    final RealAdb adb;
    private final List<AutoCloseable> opened = new ArrayList<>();

    Rack(Path dir) throws IOException, InterruptedException {
        adb = keep(new RealAdb(dir.resolve("adb"))).start();
    }

    /** A healthy phone on which an interval of 100 ms lasts 30 seconds. */
    static SimulatedDevice phone(int sdk, Root root) {
        return new SimulatedDevice(Spec.of(sdk, root, Leak.NONE, 0), Phone.fastClock(300));
    }

    /** The command lines that the device gets from now on. */
    static List<String> commands(SimulatedDevice device) {
        List<String> commands = new CopyOnWriteArrayList<>();
        device.onCommand(commands::add);
        return commands;
    }

    <T extends AutoCloseable> T keep(T closeable) {
        opened.add(0, closeable);
        return closeable;
    }

    /** Attaches the device on a port of its own. */
    TransportListener attach(LabDevice device) throws IOException, InterruptedException {
        return attach(device, TransportListener.Mode.ONLINE);
    }

    TransportListener attach(LabDevice device, TransportListener.Mode mode) throws IOException, InterruptedException {
        TransportListener port = keep(new TransportListener(device));
        port.unplug(mode);
        adb.connect(port);
        return port;
    }

    void clear() throws Exception {
        for (AutoCloseable closeable : opened) {
            closeable.close();
        }
    }
}
