package dev.binderwatch.lab.sim;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * {@code cmd activity trace-ipc} of a simulated phone. As on Android, only a stop clears the counts, a process's counts
 * die with it, and a frozen process makes the stop wait and loses its calls.
 */
@API(status = API.Status.INTERNAL)
public final class TracingResponder implements Responder {
    private static final List<String> COMMAND = List.of("cmd", "activity", "trace-ipc");
    private static final List<String> MAIN_THREAD = List.of(
            "android.os.Handler.handleCallback(Handler.java:958)",
            "android.os.Looper.loop(Looper.java:294)",
            "android.app.ActivityThread.main(ActivityThread.java:8177)");

    /** For each debuggable process, the counts by stack. */
    private final Map<String, Map<List<String>, Integer>> counts = new LinkedHashMap<>();

    private final Set<String> frozen = new HashSet<>();
    private final Map<String, String> files = new HashMap<>();
    private boolean tracing;
    private int frozenWaits;

    public synchronized void makeDebuggable(String process) {
        counts.putIfAbsent(process, new LinkedHashMap<>());
    }

    /** One Binder call from the main thread. The frames begin with the AIDL proxy's. */
    public synchronized void call(String process, String... frames) {
        Map<List<String>, Integer> own = counts.get(process);
        if (tracing && own != null) {
            own.merge(List.of(frames), 1, Integer::sum);
        }
    }

    public synchronized void freeze(String process) {
        frozen.add(process);
    }

    synchronized void died(String process) {
        counts.replaceAll((name, own) -> name.equals(process) ? new LinkedHashMap<>() : own);
    }

    public synchronized boolean isTracing() {
        return tracing;
    }

    /** How often ActivityManager has waited 5 s under its lock. */
    public synchronized int frozenWaits() {
        return frozenWaits;
    }

    public synchronized Set<String> files() {
        return Set.copyOf(files.keySet());
    }

    @Override
    public synchronized @Nullable Reply answer(Call call) {
        List<String> words = call.words();
        if (call.dumpsys().equals(List.of("activity", "binder-proxies"))) {
            frozen.clear();
        } else if (words.size() > COMMAND.size()
                && words.subList(0, COMMAND.size()).equals(COMMAND)) {
            return words.get(COMMAND.size()).equals("start") ? start() : stop(words);
        } else if (words.get(0).equals("run-as") && call.last().equals("id")) {
            return counts.containsKey(words.get(1))
                    ? Reply.of("uid=10123(u0_a123) gid=10123(u0_a123)\n")
                    : Reply.failed("run-as: package not debuggable: " + words.get(1) + "\n", 1);
        } else if (words.get(0).equals("rm") && files.remove(call.last()) != null) {
            return Reply.of("");
        }
        String file = words.get(0).equals("cat") ? files.get(call.last()) : null;
        return file == null ? null : Reply.of(file);
    }

    private Reply start() {
        tracing = true;
        return Reply.of("Starting IPC tracing.\n");
    }

    private Reply stop(List<String> words) {
        int option = words.indexOf("--dump-file");
        if (option < 0 || option + 1 == words.size()) {
            return Reply.failed("Error: Specify filename to dump logs to.\n", 255);
        }
        tracing = false;
        StringBuilder dump =
                new StringBuilder(counts.isEmpty() ? "" : "Binder transaction traces for all processes.\n\n");
        counts.forEach((process, own) -> {
            dump.append("Traces for process: ").append(process).append('\n');
            if (frozen.contains(process)) {
                frozenWaits++;
                dump.append("Failure while dumping IPC traces from " + process
                        + ".  Exception: java.io.IOException: Timeout\n");
            } else {
                own.forEach((stack, count) -> dump.append(trace(stack, count)));
            }
            own.clear();
        });
        files.put(words.get(option + 1), dump.toString());
        return Reply.of("Stopped IPC tracing. Dumping logs to: " + words.get(option + 1) + "\n");
    }

    private static String trace(List<String> stack, int count) {
        return List.of(List.of("android.os.BinderProxy.transact(BinderProxy.java:553)"), stack, MAIN_THREAD).stream()
                .flatMap(List::stream)
                .map(frame -> "\tat " + frame + "\n")
                .collect(Collectors.joining("", "Count: " + count + "\nTrace: java.lang.Throwable\n", "\n\n"));
    }
}
