package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.parse.traces.PerfettoOutput;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How one Perfetto session went. Its exit code is not enough to tell: perfetto exits 0 when traced turns the session
 * down, and when nothing reads the kernel's trace. The trace itself is never kept, since it may hold whatever apps wrote.
 *
 * @param counters each counter's last value; a session in trouble may have some too
 * @param detail perfetto's own words, or what else is known of the trouble
 */
record PerfettoResult(Snapshot counters, @Nullable Trouble trouble, String detail) {
    private static final int NOT_FOUND = 127;
    private static final int SIGNALLED = 128;

    /** SIGHUP, SIGINT, SIGKILL and SIGTERM come from another program. Any other signal is a crash. */
    private static final Set<Integer> SENT_SIGNALS = Set.of(1, 2, 9, 15);

    private static final Pattern SET_PROPERTIES = Pattern.compile("(?:(?:0x)?\\p{XDigit}{1,16}\\R){1,2}");
    private static final Pattern NO_SERVICE = Pattern.compile("(?i)(could not|failed to) connect|disconnected from");

    private static final String WAIT = "The counters go on by themselves soon after the other trace is over";
    private static final String REPORT =
            "Please report it, with the file that `binderwatch doctor --save FILE.zip` writes";
    private static final String START_TRACED = "Start it with `adb shell setprop persist.traced.enable 1`";

    /** Why a session did not give every counter. */
    enum Trouble {
        MISSING(Cause.UNAVAILABLE, "perfetto is missing", "With root, --allow sigquit measures watched processes"),
        REFUSED(Cause.BAD_OUTPUT, "perfetto refused the session", REPORT),
        CRASHED(Cause.GIVEN_UP, "perfetto crashed", REPORT),
        OTHER_TRACER(
                Cause.UNAVAILABLE,
                "tracing is busy: another atrace or Perfetto session is running",
                WAIT + ". If none is running, clear its flags with `adb shell atrace --async_stop`"),
        STOPPED(
                Cause.UNAVAILABLE,
                "tracing is busy: another program ended our session, as Macrobenchmark does before it starts its own",
                WAIT),
        TOO_MANY_SESSIONS(Cause.BAD_OUTPUT, "tracing is busy: traced has no room for another session", WAIT),
        NO_TRACED(Cause.UNAVAILABLE, "Perfetto's service traced is dead or switched off", START_TRACED),
        NO_TRACE(Cause.BAD_OUTPUT, "perfetto wrote no trace, as when its service traced is dead", START_TRACED),
        NO_READER(
                Cause.BAD_OUTPUT,
                "Perfetto's reader traced_probes is dead, or another tracer holds ftrace",
                "Check that `adb shell getprop init.svc.traced_probes` says running, and that"
                        + " /sys/kernel/tracing/current_tracer says nop"),
        DAMAGED(Cause.BAD_OUTPUT, "perfetto's output cannot be used", "If it lasts: " + REPORT),
        WRAPPED(Cause.BAD_OUTPUT, Traces.WRAPPED, "The later counters were kept, and the next sessions are shorter");

        private final Cause cause;
        private final String problem;
        private final String fix;

        Trouble(Cause cause, String problem, String fix) {
            this.cause = cause;
            this.problem = problem;
            this.fix = fix;
        }
    }

    static PerfettoResult of(Dump dump) {
        if (showsOtherTracer(dump)) {
            return new PerfettoResult(Snapshot.EMPTY, Trouble.OTHER_TRACER, "");
        }
        PerfettoOutput output = PerfettoOutput.of(dump.bytes(), dump.exitCode());
        String complaint = output.complaint();
        String said = complaint.isEmpty() ? "" : "it said \"" + complaint + "\"";
        if (output.exitCode() != 0) {
            String detail = "exit code " + output.exitCode() + (said.isEmpty() ? "" : "; " + said);
            return new PerfettoResult(Snapshot.EMPTY, ofExitCode(output.exitCode(), complaint), detail);
        }
        if (output.stdout().length == 0) {
            return new PerfettoResult(Snapshot.EMPTY, ofNoOutput(complaint), said);
        }
        Traces.Result trace = output.trace();
        return trace.fault() != null
                ? new PerfettoResult(
                        Snapshot.EMPTY, Trouble.DAMAGED, trace.fault() + (said.isEmpty() ? "" : "; " + said))
                : new PerfettoResult(trace.last(), ofRecording(trace.recording()), said);
    }

    /** Whether this is what {@link PerfettoCommand#otherTracer} prints when someone else is tracing. */
    static boolean showsOtherTracer(Dump dump) {
        return SET_PROPERTIES.matcher(dump.text()).matches();
    }

    private static Trouble ofExitCode(int code, String complaint) {
        if (code == NOT_FOUND) {
            return Trouble.MISSING;
        }
        if (code > SIGNALLED) {
            return SENT_SIGNALS.contains(code - SIGNALLED) ? Trouble.STOPPED : Trouble.CRASHED;
        }
        return NO_SERVICE.matcher(complaint).find() ? Trouble.NO_TRACED : Trouble.REFUSED;
    }

    private static Trouble ofNoOutput(String complaint) {
        if (complaint.contains("Too many concurrent")) {
            return Trouble.TOO_MANY_SESSIONS;
        }
        return complaint.contains("Service error") ? Trouble.REFUSED : Trouble.NO_TRACE;
    }

    private static @Nullable Trouble ofRecording(Traces.Recording recording) {
        if (recording.endedEarly()) {
            return Trouble.STOPPED;
        }
        if (!recording.hasReader()) {
            return Trouble.NO_READER;
        }
        return recording.wrapped() ? Trouble.WRAPPED : null;
    }

    /** Whether the next session can follow at once. */
    boolean canGoOn() {
        return trouble == null || trouble == Trouble.WRAPPED;
    }

    @Nullable
    CollectionFailure failure() {
        return trouble == null
                ? null
                : new CollectionFailure(
                        trouble.cause, trouble.problem + (detail.isEmpty() ? "" : " (" + detail + ")"), trouble.fix);
    }
}
