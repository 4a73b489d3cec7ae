package dev.binderwatch.adb;

import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which of adb's serials lead to which device. A device keeps the name under which it was first listed. It does no
 * I/O: the tracker, the threads that identify devices and those that sample them all meet at its lock.
 */
final class Roster {
    private static final Logger LOG = LoggerFactory.getLogger(Roster.class);

    /** A new wireless port is offline for a moment before it can say whose it is, and is no device of its own. */
    private static final Duration SETTLE = Duration.ofSeconds(2);

    private final List<String> wanted;
    private final Consumer<Link> identify;
    private final LongSupplier nanoTime;
    private final Map<String, Link> links = new TreeMap<>();

    /** The device that each serial led to last, also when adb no longer lists it. */
    private final Map<String, KnownDevice> devices = new TreeMap<>();

    private final Map<String, KnownDevice> byName = new LinkedHashMap<>();
    private boolean namesGivenOut;

    /** A known device with the serial number of a new link, and the serial through which it can be asked, if any. */
    record SameNumber(
            KnownDevice device, Identity identity, @Nullable String liveSerial) {}

    /**
     * Starts empty.
     *
     * @param wanted the only serials to send commands to; empty for all
     * @param identify starts finding out where a link leads, which ends with {@link #assign}
     */
    Roster(List<String> wanted, Consumer<Link> identify, LongSupplier nanoTime) {
        this.wanted = wanted;
        this.identify = identify;
        this.nanoTime = nanoTime;
    }

    synchronized void listed(Map<String, AdbState> states) {
        links.keySet().retainAll(states.keySet());
        states.forEach((serial, state) -> {
            Link old = links.get(serial);
            if (old == null) {
                long wait = namesGivenOut && !devices.containsKey(serial) ? SETTLE.toNanos() : 0;
                links.put(serial, new Link(serial, state, nanoTime.getAsLong() + wait));
            } else if (old.state != state) {
                links.put(serial, old.changedTo(state, nanoTime.getAsLong()));
            }
        });
        identifyNewLinks();
    }

    private void identifyNewLinks() {
        for (Link link : links.values()) {
            if (link.state == AdbState.ONLINE && !link.asked && mayAsk(link.serial)) {
                link.asked = true;
                identify.accept(link);
            }
        }
    }

    /** Another job's phone is left alone, unless one of ours has gone and this could be its new address. */
    private boolean mayAsk(String serial) {
        if (wanted.isEmpty() || wanted.contains(serial) || devices.containsKey(serial)) {
            return true;
        }
        return wanted.stream()
                .map(serialOfOurs -> byName.get(nameOf(serialOfOurs)))
                .anyMatch(ours -> ours != null
                        && ours.couldAppearAs(serial)
                        && live(ours).findAny().isEmpty());
    }

    private Stream<Link> online(KnownDevice device) {
        return links.values().stream().filter(link -> leadsTo(link, device));
    }

    private boolean leadsTo(Link link, KnownDevice device) {
        return link.identified && device.equals(devices.get(link.serial));
    }

    private Stream<Link> live(KnownDevice device) {
        return online(device).filter(link -> !link.silent);
    }

    /** Whether every link that is being identified has been. */
    synchronized boolean settled() {
        return links.values().stream().allMatch(link -> link.identified || !link.asked);
    }

    /** Whether a new link could turn out to be a device that is already known. */
    synchronized boolean couldBeKnown(Link link) {
        return namesGivenOut
                && link.equals(links.get(link.serial))
                && !devices.containsKey(link.serial)
                && byName.values().stream().anyMatch(device -> device.identity != null);
    }

    /** The device that the link's serial led to before comes first. */
    synchronized List<SameNumber> withSameNumber(Link link, Identity identity) {
        return Stream.concat(Stream.ofNullable(devices.get(link.serial)), byName.values().stream())
                .distinct()
                .flatMap(device -> Stream.ofNullable(device.identity)
                        .filter(known -> known.serialNumber().equals(identity.serialNumber()))
                        .map(known -> new SameNumber(
                                device,
                                known,
                                live(device)
                                        .map(other -> other.serial)
                                        .findFirst()
                                        .orElse(null))))
                .toList();
    }

    /** Ends a link's identification. {@code recognised} is null if it is no device that is known by its identity. */
    synchronized void assign(Link link, @Nullable Identity identity, @Nullable KnownDevice recognised) {
        if (!link.equals(links.get(link.serial))) {
            return; // It has gone again meanwhile.
        }
        KnownDevice device = recognised != null ? recognised : byAddress(link.serial, identity);
        boolean newAddress = !device.equals(devices.put(link.serial, device)) && recognised != null;
        link.identified = true;
        device.identity = identity != null ? identity : device.identity;
        if (newAddress && !namesGivenOut && device.namePreference().compare(link.serial, device.name) < 0) {
            LOG.info("{} is also attached as {}; it is one device.", link.serial, device.name);
            byName.remove(device.name);
            byName.put(link.serial, device);
            device.name = link.serial;
            device.route = link.serial;
        } else if (newAddress) {
            LOG.info("{} is also attached as {}; it is one device.", device.name, link.serial);
        }
        identifyNewLinks();
    }

    /** What was at this address before, unless that is attached elsewhere or is certainly another phone. */
    private KnownDevice byAddress(String serial, @Nullable Identity identity) {
        KnownDevice before = devices.get(serial);
        boolean another = before != null
                && identity != null
                && before.identity != null
                && (identity.contradicts(before.identity)
                        || live(before).findAny().isPresent());
        if (before != null && !another) {
            return before;
        }
        String name = serial;
        for (int number = 2; byName.containsKey(name); number++) {
            name = serial + "#" + number;
        }
        KnownDevice device = new KnownDevice(name, serial);
        byName.put(name, device);
        return device;
    }

    /** Each device by its name, in the best state that any of its serials is in. */
    synchronized Map<String, AdbState> states() {
        namesGivenOut = true;
        Map<String, AdbState> states = new TreeMap<>();
        for (Link link : links.values()) {
            AdbState state = link.shown(nanoTime.getAsLong());
            if (state != AdbState.ABSENT) {
                KnownDevice device = devices.get(link.serial);
                states.merge(
                        device == null ? link.serial : device.name,
                        state,
                        (one, other) -> one.compareTo(other) < 0 ? one : other);
            }
        }
        return states;
    }

    /** A name stays with its device, also when another has taken over that address. */
    synchronized String nameOf(String serial) {
        KnownDevice device = byName.getOrDefault(serial, devices.get(serial));
        return device == null ? serial : device.name;
    }

    /** The serial to send a device's next command to. It stays the same for as long as it works. */
    synchronized @Nullable String route(String name) {
        KnownDevice device = byName.get(name);
        if (device == null) {
            return null;
        }
        Link last = links.get(device.route);
        if (last != null && !last.silent && leadsTo(last, device)) {
            return device.route;
        }
        String best = online(device)
                .min(Comparator.comparing((Link link) -> link.silent)
                        .thenComparing(link -> !link.serial.equals(device.route)))
                .map(link -> link.serial)
                .orElse(null);
        device.route = best != null ? best : device.route;
        return best;
    }

    /** Notes whether the device behind a serial took a command. */
    synchronized void answered(String serial, boolean answered) {
        Link link = links.get(serial);
        if (link != null && link.silent == answered) {
            link.silent = !answered;
            identifyNewLinks();
        }
    }
}
