package dev.binderwatch.collect;

import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.ProcessLister;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Duration;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Switches ActivityManager's tracing of Binder calls on and off, and leaves no file on the device. */
@API(status = API.Status.INTERNAL)
public final class CallTracer {
    /** system_server may write here. Android has no way to print the dump. */
    public static final String FILE = "/data/local/tmp/binderwatch-calls.txt";

    private static final String START = "cmd activity trace-ipc start";
    private static final String STOP = "cmd activity trace-ipc stop --dump-file " + FILE;

    /** What a user types to end a tracing that binderwatch could not end. */
    public static final String STOP_BY_HAND = "adb shell '" + STOP + "; rm " + FILE + "'";

    private static final int FIRST_SDK_WITH_FREEZER = 30;
    private static final Duration STOP_DEADLINE = Duration.ofMinutes(2);

    private final CommandRunner runner;
    private final Profile profile;
    private final ProcessLister processes = new ProcessLister();

    CallTracer(CommandRunner runner, Profile profile) {
        this.runner = runner;
        this.profile = profile;
    }

    /** Whether the app was built debuggable. Null if the device does not tell. */
    public @Nullable Boolean isDebuggable(String process) {
        int user = ProcessInfo.userOf(process);
        try {
            Dump said = runner.run(
                    "run-as",
                    "run-as " + CommandRunner.quote(ProcessInfo.packageOf(process))
                            + (user == 0 ? "" : " --user " + user) + " id");
            if (said.text().contains("not debuggable")) {
                return false;
            }
            return (said.exitCode() == 0 && said.text().contains("uid=")) ? Boolean.TRUE : null;
        } catch (CollectionFailure e) {
            return null;
        }
    }

    /** The processes that run now. */
    public Snapshot processes() throws CollectionFailure {
        Visit visit = new Visit(runner, profile, List.of());
        processes.collect(visit);
        return visit.snapshot();
    }

    /**
     * Stops before anything is started. That clears what an earlier tracing counted, which a start would add to, and it
     * shows that this device lets us stop at all.
     */
    public void prepare() throws CollectionFailure {
        if (hasFreezer()) {
            Dump thawed = runner.run("binder-proxies", thaw());
            if (thawed.parse().whole().proxies() == null) {
                throw new CollectionFailure(
                        Cause.UNAVAILABLE,
                        "`dumpsys activity binder-proxies` does not answer, so frozen apps cannot be thawed, and each"
                                + " would block ActivityManager for 5 s");
            }
        }
        try {
            stop();
        } finally {
            removeFile();
        }
    }

    /** Android says that it starts before it checks the permission, so only the exit code counts. */
    public void start() throws CollectionFailure {
        checked(runner.run("trace-ipc", START));
    }

    /**
     * Ends the tracing, and has Android write the dump. ActivityManager waits 5 s under its lock for each frozen process,
     * so the same command line first thaws them all; they stay thawed for at least 10 s.
     */
    public void stop() throws CollectionFailure {
        checked(runner.run("trace-ipc", (hasFreezer() ? thaw() + " >/dev/null 2>&1; " : "") + STOP, STOP_DEADLINE));
    }

    /** What the last {@link #stop} wrote. */
    public Dump dump() throws CollectionFailure {
        return checked(runner.run("trace-ipc.txt", "cat " + FILE));
    }

    public void removeFile() throws CollectionFailure {
        runner.run("rm", "rm " + FILE);
    }

    private boolean hasFreezer() {
        return profile.sdk() >= FIRST_SDK_WITH_FREEZER;
    }

    /** This dump asks every proxy for its interface, and switches the freezer off meanwhile. */
    private String thaw() {
        return profile.dumpsys(runner.timeout(), "activity binder-proxies");
    }

    private static Dump checked(Dump said) throws CollectionFailure {
        if (said.exitCode() == 0) {
            return said;
        }
        List<String> lines = said.text()
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("at ") && !line.startsWith("Starting IPC"))
                .toList();
        throw new CollectionFailure(
                Cause.UNAVAILABLE,
                lines.stream()
                        .filter(line -> line.contains("Exception: "))
                        .findFirst()
                        .or(() -> lines.stream().findFirst())
                        .orElse("exit code " + said.exitCode()));
    }
}
