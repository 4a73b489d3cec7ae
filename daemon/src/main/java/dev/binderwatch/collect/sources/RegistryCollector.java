package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Collector;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Snapshot;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads one {@link Registry}. Its dump can hold accounts and intents, so the device sends only the lines that are
 * needed, and the host filters them again before anything is kept, also when the read has failed.
 */
public final class RegistryCollector implements Collector {
    private static final int NOT_FOUND = 127;
    private static final String TIMEOUT_BANNER = "*** SERVICE";

    /** What tells a failed dump from a short one. */
    private static final String FAILURES = Registries.DUMPSYS_FAILED
            + "|.*[*][*][*] SERVICE .*EXPIRED|Can.t find service|Permission Denial|Bad activity command|Unknown "
            + "(command|argument)|Exception occurred while dumping|Error (dumping|with) service|Security exception";

    private static final Pattern NO_PROGRAM = Pattern.compile("[/\\w]*sh: .*not found|\\w+: not found");

    private final Registry registry;
    private final Pattern needed;

    RegistryCollector(Registry registry) {
        this.registry = registry;
        this.needed = Pattern.compile("^ *(" + registry.neededLines() + "|" + FAILURES + ")");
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
        return command != null && command.polled() ? Cadence.PENDING_INTENTS : Cadence.REGISTRIES;
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        return registry.command(profile.sdk()) == null
                ? new Obstacle("this release's dump names no apps", "With root, binder_state names the owners instead")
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
            sent = visit.runLocked(
                    name(),
                    "{ " + dumpsys + " 2>&1 || echo \"" + Registries.DUMPSYS_FAILED + "$?\"; } | grep -E "
                            + CommandRunner.quote(needed.pattern()));
        } catch (CollectionFailure e) {
            throw new CollectionFailure(
                    e.kind(), String.valueOf(e.getMessage()), filter(new String(e.output(), UTF_8)));
        }
        byte[] lines = filter(sent.text());
        if (lines.length == 0) {
            throw new CollectionFailure(Cause.UNRECOGNISED, "no line of `" + dumpsys + "` is in a known format");
        }
        if (new String(lines, UTF_8).contains(Registries.DUMPSYS_FAILED + NOT_FOUND)) {
            throw new CollectionFailure(Cause.UNAVAILABLE, "the device has no dumpsys");
        }
        Dump dump = new Dump(name().replace('_', '-'), lines, lines.length, sent.exitCode());
        Snapshot part = Visit.check(dump, Source.REGISTRY);
        visit.keep(dump, part);
    }

    private byte[] filter(String text) {
        return text.lines()
                .map(line -> line.substring(Math.max(0, line.indexOf(TIMEOUT_BANNER))))
                .filter(line ->
                        needed.matcher(line).find() || NO_PROGRAM.matcher(line).matches())
                .map(line -> line + "\n")
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }
}
