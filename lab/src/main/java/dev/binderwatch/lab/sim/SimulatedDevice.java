package dev.binderwatch.lab.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.wire.LabDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The shell of a simulated phone. It answers what a real one would, with that release's commands and permissions. */
public final class SimulatedDevice implements LabDevice {
    private static final int NOT_FOUND = 127;

    private final Phone phone;
    private final Spec spec;
    private final Map<String, LabDevice> faults = new ConcurrentHashMap<>();
    private final Map<String, byte[]> files = new ConcurrentSkipListMap<>();
    private volatile Root root;
    private volatile long version = 1;
    private final List<Consumer<String>> listeners = new CopyOnWriteArrayList<>();
    private final List<Responder> responders = new CopyOnWriteArrayList<>();
    private final Map<String, String> properties = new ConcurrentSkipListMap<>(Map.of("sys.boot_completed", "1"));

    public SimulatedDevice(Spec spec, DoubleSupplier clock) {
        this.phone = new Phone(spec, clock);
        this.spec = spec;
        this.root = spec.root();
        responders.addAll(Responders.of(phone));
        responders.add(TextTools::answer);
    }

    public Phone phone() {
        return phone;
    }

    public void root(Root now) {
        root = now;
    }

    /** Asks {@code responder} about each program before anything that was here earlier. */
    public void answer(Responder responder) {
        responders.add(0, responder);
    }

    /** Sets a system property. */
    public void property(String name, String value) {
        properties.put(name, value);
    }

    /** Reboots into another build, in which the leak has this rate. */
    public void flash(String fingerprint, double perHour) {
        property("ro.build.fingerprint", fingerprint);
        phone.restartApp(perHour);
        phone.reboot();
    }

    /** Installs another version of the culprit, in which the leak has this rate. */
    public void update(long versionCode, double perHour) {
        version = versionCode;
        phone.restartApp(perHour);
    }

    /** Hears every command line before it runs. */
    public void onCommand(Consumer<String> action) {
        listeners.add(action);
    }

    /** Has {@code fault} answer every command line that holds the text; null mends it. */
    public void fault(String text, @Nullable LabDevice fault) {
        faults.compute(text, (unused, before) -> fault);
    }

    /** The files that commands have left on the device. */
    public Set<String> files() {
        return Set.copyOf(files.keySet());
    }

    @Override
    public void exec(String command, Session session) throws IOException, InterruptedException {
        listeners.forEach(listener -> listener.accept(command));
        faults.entrySet().stream()
                .filter(fault -> command.contains(fault.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(this::execSoundly)
                .exec(command, session);
    }

    /** Runs a command as if there were no fault. */
    public void execSoundly(String command, Session session) throws IOException, InterruptedException {
        run(command, root == Root.ADBD, session);
    }

    private int run(String line, boolean asRoot, Session session) throws IOException, InterruptedException {
        return SimulatedShell.run(
                line, (words, stdin, out) -> start(new Call(words, stdin, asRoot, phone, out)), session);
    }

    private Reply start(Call call) throws IOException, InterruptedException {
        for (Responder responder : responders) {
            Reply reply = responder.answer(call);
            if (reply != null) {
                return reply;
            }
        }
        List<String> words = call.words();
        if (words.get(0).equals("su") && root == (words.contains("0") ? Root.AOSP_SU : Root.MAGISK_SU)) {
            return Reply.failed("", run(call.last(), true, call.out()));
        }
        byte[] file = words.get(0).equals("cat") ? files.get(call.last()) : null;
        return file != null ? Reply.of(file) : builtIn(words, call.last(), call.root());
    }

    private Reply getprop(List<String> words) {
        String all = SystemText.properties(spec)
                + properties.entrySet().stream()
                        .map(property -> "[" + property.getKey() + "]: [" + property.getValue() + "]\n")
                        .collect(Collectors.joining());
        if (words.size() == 1) {
            return Reply.of(all);
        }
        String key = "[" + words.get(1) + "]: [";
        return Reply.of(all.lines()
                        .filter(line -> line.startsWith(key))
                        .map(line -> line.substring(key.length(), line.length() - 1))
                        .reduce("", (earlier, later) -> later)
                + "\n");
    }

    private Reply builtIn(List<String> words, String last, boolean asRoot) throws IOException {
        PhoneState now = phone.state();
        boolean toolbox = spec.sdk() < 26;
        return switch (words.get(0)) {
            case "id" -> Reply.of(asRoot ? "uid=0(root) gid=0(root)\n" : "uid=2000(shell) gid=2000(shell)\n");
            case "getprop" -> getprop(words);
            case "date" -> Reply.of(DeviceLog.date(phone.seconds()).substring(0, 14) + "\n");
            case "ps" ->
                Reply.of(
                        toolbox && words.size() > 1
                                ? SystemText.processes(now, true)
                                                .lines()
                                                .findFirst()
                                                .orElseThrow() + "\n"
                                : SystemText.processes(now, toolbox));
            case "pm" ->
                Reply.of(SystemText.packages(
                        now,
                        app -> words.contains("--show-versioncode")
                                ? " versionCode:" + (app.equals(spec.leak().app) ? version : 1)
                                : ""));
            case "service" -> Reply.of(SystemText.serviceList(now));
            case "cat" ->
                words.contains("/proc/uptime")
                        ? Reply.of(String.format(
                                Locale.ROOT, "%.2f %.2f\n%s\n", now.uptime(), now.uptime() * 3, phone.bootId()))
                        : kernelFile(now, last, asRoot, true);
            case "grep" -> spec.sdk() < 21 ? notFound("grep") : kernelFile(now, last, asRoot, false);
            case "dumpsys" -> dumpsys(now, words, last);
            case "debuggerd", "kill" -> threadDump(phone.now(), words.get(0), Integer.parseInt(last), asRoot);
            case "am" -> dumpHeap(phone.now(), Integer.parseInt(words.get(words.size() - 2)), last);
            case "ls" ->
                Reply.of(files.entrySet().stream()
                        .filter(file -> file.getKey().startsWith(last))
                        .map(file -> "-rw------- 1 system system " + file.getValue().length + " 2026-01-01 00:00 "
                                + file.getKey().replace(last + "/", "") + "\n")
                        .collect(Collectors.joining()));
            case "rm" -> Reply.failed("", files.keySet().removeIf(file -> matches(file, last)) ? 0 : 1);
            default -> notFound(words.get(0));
        };
    }

    private static boolean matches(String path, String glob) {
        return path.matches(Pattern.quote(glob).replace("*", "\\E.*\\Q"));
    }

    private static Reply notFound(String command) {
        return Reply.failed("/system/bin/sh: " + command + ": not found\n", NOT_FOUND);
    }

    private Reply kernelFile(PhoneState now, String path, boolean asRoot, boolean whole) {
        String dir = spec.sdk() >= 30 ? "/dev/binderfs/binder_logs/" : "/sys/kernel/debug/binder/";
        if (!Set.of(dir + "stats", dir + "state", dir + "transactions").contains(path)) {
            return Reply.failed("cat: " + path + ": No such file or directory\n", 1);
        }
        if (!asRoot) {
            return Reply.failed("cat: " + path + ": Permission denied\n", 1);
        }
        if (path.endsWith("transactions")) {
            return Reply.of(KernelText.transactions(now));
        }
        return Reply.of(path.endsWith("stats") ? KernelText.stats(now, whole) : KernelText.state(now));
    }

    private Reply dumpsys(PhoneState now, List<String> words, String last) {
        if (words.contains("meminfo")) {
            PhoneState collected = phone.afterCollection(Integer.parseInt(last));
            return Reply.of(collected
                    .process(Integer.parseInt(last))
                    .map(app -> SystemText.meminfo(collected, app))
                    .orElse("No process found for: " + last + "\n"));
        }
        if (words.contains("dropbox")) {
            return Reply.of(phone.log.dropbox(
                    words.contains("--print")
                            ? String.join(" ", words.subList(words.indexOf("--print") + 1, words.size()))
                            : null));
        }
        if (last.equals("services")) {
            return Reply.of(ServicesText.of(now));
        }
        return Reply.of(
                last.equals("binder-proxies") && spec.sdk() >= 28
                        ? SystemText.proxies(now)
                        : "Bad activity command, or no activities match: " + last + "\n");
    }

    private Reply threadDump(Moment now, String command, int pid, boolean asRoot) {
        String dump = now.process(pid).map(app -> SystemText.traces(now, app)).orElse("");
        if (!asRoot) {
            return Reply.failed("root is required\n", 1);
        }
        if (command.equals("debuggerd")) {
            return Reply.of(dump);
        }
        files.merge("/data/anr/traces.txt", dump.getBytes(UTF_8), (before, more) -> (new String(before, UTF_8) + dump)
                .getBytes(UTF_8));
        return Reply.of("");
    }

    private Reply dumpHeap(Moment now, int pid, String path) throws IOException {
        Path dump = Files.createTempFile("simulated", ".hprof");
        try {
            LeakHeaps.write(dump, pid == now.systemPid() ? spec.leak() : Leak.NONE, now.leaked(), 0);
            files.put(path, Files.readAllBytes(dump));
        } finally {
            Files.delete(dump);
        }
        return Reply.of("Waiting for dump to finish...\n");
    }
}
