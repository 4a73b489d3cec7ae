package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.dumps.Refusals;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Snapshot;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one {@link Registry}. Its dump can hold accounts and intents, so the device sends only the lines that hold
 * certain strings, and the host picks the needed ones before anything is kept, also when the read has failed.
 */
public final class RegistryCollector implements Collector {
    private static final int NO_MATCH = 1;
    private static final int NOT_FOUND = 127;

    private static final String NO_SERVICE = "Can't find service";

    /** How the lines start that a device prints in place of a dump, or of the rest of it. */
    private static final List<String> FAILURES = List.of(
            NO_SERVICE,
            "Permission Denial",
            "Bad activity command",
            "Unknown command",
            "Unknown argument",
            "Exception occurred while dumping",
            "Security exception");

    /** The shell's words when there is no dumpsys. If grep found no line at all, its exit code would hide the shell's. */
    private static final String NO_PROGRAM = "not found";

    private final Registry registry;
    private final Pattern needed;
    private final List<String> grepStrings;

    RegistryCollector(Registry registry) {
        this.registry = registry;
        needed = Pattern.compile(" *(" + registry.neededLines() + "|" + String.join("|", FAILURES) + ")");
        grepStrings = Stream.of(registry.grepStrings(), FAILURES, Refusals.BREAK_OFF_STARTS, List.of(NO_PROGRAM))
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public String name() {
        return registry.name();
    }

    @Override
    public Cadence cadence() {
        return cadenceOn(Integer.MAX_VALUE);
    }

    @Override
    public Cadence cadence(Profile profile) {
        return cadenceOn(profile.sdk());
    }

    private Cadence cadenceOn(int sdk) {
        Registry.Command command = registry.command(sdk);
        return switch (command == null ? registry.polling() : command.polling()) {
            case ON_SUSPICION -> Cadence.REGISTRIES;
            case TOTALS -> Cadence.PENDING_INTENTS;
            case CAPS -> Cadence.CAPS;
        };
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        return registry.command(profile.sdk()) == null
                ? new Obstacle(
                        "this release's dump does not count them by app",
                        registry.polling() == Registry.Polling.CAPS
                                ? "Stock Android has no such cap on this release. If the vendor's has, the log shows the crash"
                                : "With root, binder_state names the owners instead")
                : null;
    }

    /** What is polled must stay cheap, and names uids rather than pids. */
    @Override
    public boolean needsProcesses() {
        return cadence() == Cadence.REGISTRIES;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        String dumpsys = visit.dumpsys(
                requireNonNull(registry.command(visit.profile.sdk())).dumpsys());
        Dump sent;
        try {
            sent = visit.runLocked(name(), dumpsys, grepStrings);
        } catch (CollectionFailure e) {
            throw new CollectionFailure(
                    e.kind(), String.valueOf(e.getMessage()), filter(new String(e.output(), UTF_8)));
        }
        if (sent.exitCode() == NOT_FOUND) {
            throw new CollectionFailure(Cause.UNAVAILABLE, "the device has no dumpsys or no grep");
        }
        // A TV, a car or a tablet may be built without one of these services.
        if (cadence() == Cadence.CAPS && sent.text().startsWith(NO_SERVICE)) {
            throw new CollectionFailure(
                    Cause.UNAVAILABLE, "the device does not run the service that `" + dumpsys + "` asks");
        }
        byte[] lines = filter(sent.text());
        if (lines.length == 0 && sent.exitCode() <= NO_MATCH) {
            throw new CollectionFailure(Cause.UNRECOGNISED, "no line of `" + dumpsys + "` is in a known format");
        }
        if (sent.exitCode() != 0) {
            throw new CollectionFailure(
                    Cause.BAD_OUTPUT, "dumpsys or grep ended with exit code " + sent.exitCode(), lines);
        }
        Dump dump = new Dump(name().replace('_', '-'), lines, lines.length, sent.exitCode());
        Snapshot part = Visit.check(dump, Source.REGISTRY);
        visit.keep(dump, part);
    }

    private byte[] filter(String text) {
        return text.lines()
                .map(this::keptOf)
                .filter(Objects::nonNull)
                .map(line -> line + "\n")
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    private @Nullable String keptOf(String line) {
        String breakOff = Refusals.breakOff(line);
        if (breakOff != null) {
            return breakOff;
        }
        return needed.matcher(line).lookingAt() ? registry.redact(line) : null;
    }
}
