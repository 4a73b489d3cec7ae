package dev.binderwatch.run.rounds;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.calls.CallDump;
import dev.binderwatch.calls.CallSites;
import dev.binderwatch.collect.CallTracer;
import dev.binderwatch.counter.Abilities;
import dev.binderwatch.counter.NextSteps;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** {@code repeat --calls} on one device: finds the lines behind the leaks that the counts have shown. */
final class CallSearch {
    private static final int MIN_ROUNDS = 5;
    private static final int MAX_ROUNDS = 20;

    /** A slow leak is traced until it has left this many objects, so that it stands out from one-off calls. */
    private static final int MIN_OBJECTS = 3;

    private static final int FIRST_SDK_THAT_LEAVES_APPS_TRACING = 29;
    private static final String EVIDENCE = "trace-ipc.txt";

    private final String serial;
    private final Plan plan;
    private final Repetition.Context context;
    private final CallTracer tracer;
    private final Abilities phone;
    private final List<String> notes = new ArrayList<>();

    CallSearch(String serial, Plan plan, Repetition.Context context, CallTracer tracer, Abilities phone) {
        this.serial = serial;
        this.plan = plan;
        this.context = context;
        this.tracer = tracer;
        this.phone = phone;
    }

    static String notDebuggable(String app) {
        return app + " is not debuggable, so Android does not trace its calls. Install a debug build of it, or use a"
                + " userdebug phone.";
    }

    /** What went wrong or bounds the result, a sentence each. */
    List<String> notes() {
        return notes.stream().distinct().toList();
    }

    /** Returns those of the findings that it has explained, by their ids. */
    Map<String, Finding> explain(List<Finding> findings, TracedRounds.Player player) {
        List<Finding> leaks = traceable(findings);
        if (leaks.isEmpty()) {
            return Map.of();
        }
        double slowest = leaks.stream()
                .mapToDouble(leak -> requireNonNull(leak.perIteration()))
                .min()
                .orElseThrow();
        int rounds = (int) Math.max(MIN_ROUNDS, Math.min(MAX_ROUNDS, Math.ceil(MIN_OBJECTS / slowest)));
        say("tracing Binder calls for " + Units.count(rounds, "more round") + ". If binderwatch is killed meanwhile,"
                + " run `" + CallTracer.STOP_BY_HAND + "`.");
        TracedRounds traced = new TracedRounds(tracer, plan.settle(), context, notes);
        Optional<String> text = traced.run(rounds, player);
        if (text.isEmpty()) {
            return Map.of();
        }
        CallDump dump = plan.mapping().undo(CallDump.of(text.get()));
        Map<String, Finding> explained = new HashMap<>();
        for (Finding leak : leaks) {
            explained.put(leak.id(), explain(leak, dump, traced));
            save(text.get(), leak);
        }
        if (leavesAppsTracing()) {
            traced.noteAppsLeftTracing(dump);
        }
        return explained;
    }

    /** The first finding of each story that an app's calls can explain. What rules out the others is said at once. */
    private List<Finding> traceable(List<Finding> findings) {
        List<Finding> counted = findings.stream()
                .filter(finding -> finding.perIteration() != null)
                .toList();
        List<Finding> ofApps = counted.stream()
                .filter(finding -> !NextSteps.callers(finding).isEmpty())
                .toList();
        if (counted.isEmpty()) {
            say("no count grew with the rounds, so there are no calls to trace.");
        } else if (ofApps.isEmpty()) {
            refuse("No calls were traced, since no leak here is one that a known app's Binder calls make.");
        } else if (!phone.tracesCalls()) {
            refuse("No calls were traced: that needs Android 8 or later.");
            return List.of();
        }
        List<Finding> leaks = new ArrayList<>();
        for (Finding leak : ofApps) {
            if (ofApps.stream().anyMatch(cause -> cause.id().equals(leak.causeId()))) {
                continue;
            }
            if (tracedApps(leak).isEmpty()) {
                refuse(notDebuggable(NextSteps.callers(leak).get(0)));
            } else {
                leaks.add(leak);
            }
        }
        return leaks;
    }

    private List<String> tracedApps(Finding leak) {
        return NextSteps.callers(leak).stream()
                .filter(app -> !Objects.equals(phone.debuggable(app), false))
                .toList();
    }

    private Finding explain(Finding leak, CallDump dump, TracedRounds traced) {
        List<String> reasons = new ArrayList<>();
        for (String app : tracedApps(leak)) {
            CallDump own = dump.ofApp(app);
            Finding explained = CallSites.explain(leak, own, traced.roundsOf(app));
            if (!explained.callSites().isEmpty()) {
                notes.addAll(own.problems());
                return explained;
            }
            if (own.processes().isEmpty()) {
                reasons.add((dump.processes().isEmpty() ? "The trace of calls is empty" : "The trace lacks " + app)
                        + ": Android dumps only the debuggable processes that still run at the end.");
            } else if (own.problems().isEmpty()) {
                reasons.add("No traced call of " + app + " accounts for the leak. Android does not trace calls from"
                        + " native code, and the objects may also come from another process.");
            } else {
                reasons.addAll(own.problems());
            }
        }
        notes.addAll(reasons);
        return leak;
    }

    /** Into the finding's own folder of evidence, where {@code analyze} can read it again. */
    private void save(String dump, Finding leak) {
        for (String place : leak.evidence()) {
            try {
                if (Files.isDirectory(Path.of(place))) {
                    Files.writeString(Path.of(place, EVIDENCE), dump);
                }
            } catch (IOException e) {
                notes.add("The trace of calls could not be saved in " + place + ": " + UserError.reason(e) + ".");
            }
        }
    }

    private boolean leavesAppsTracing() {
        Build build = phone.build();
        return build != null
                && Objects.equals(build.debuggable(), false)
                && Objects.requireNonNullElse(build.sdk(), 0) >= FIRST_SDK_THAT_LEAVES_APPS_TRACING;
    }

    private void refuse(String why) {
        if (!notes.contains(why)) {
            say(why);
            notes.add(why);
        }
    }

    private void say(String line) {
        context.progress().accept(serial + ": " + line);
    }
}
