package dev.binderwatch.framework.phone;

import dev.binderwatch.lab.sim.Call;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.LabDevice;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A {@link Phone} as adbd sees it: a stock device without root. The simulator lends only its shell and text tools. */
public final class FrameworkDevice implements LabDevice {
    static final int SHELL_UID = 2_000;

    private static final Set<String> SHELL_TOOLS =
            Set.of("echo", "print", "printf", "true", ":", "grep", "head", "tail", "id", "ls");
    private static final int ZYGOTE_PID = 700;
    private static final int NOT_FOUND = 127;

    private final Phone phone;
    private final SimulatedDevice shell;
    private final UUID bootId = UUID.randomUUID();

    public FrameworkDevice(Phone phone) {
        this.phone = phone;
        shell = new SimulatedDevice(Spec.of(phone.api(), Spec.Root.NONE, Leak.NONE, 0), () -> 0);
        shell.answer(this::answer);
    }

    @Override
    public void exec(String command, Session session) throws IOException, InterruptedException {
        shell.exec(command, session);
    }

    private @Nullable Reply answer(Call call) throws IOException, InterruptedException {
        List<String> words = call.words();
        if (SHELL_TOOLS.contains(words.get(0))) {
            return null;
        }
        if (words.get(0).equals("logcat")) {
            phone.log.follow(words, call.out());
            return Reply.of("");
        }
        synchronized (phone) {
            return switch (words.get(0)) {
                case "dumpsys" -> Reply.of(dumpsys(call.dumpsys()));
                case "cat" -> cat(words.get(1));
                case "cmd" -> phone.command.run(phone.server.activityManager, words.subList(2, words.size()));
                case "rm" -> Reply.failed("", phone.command.deviceFiles().remove(words.get(1)) == null ? 1 : 0);
                case "run-as" -> runAs(words);
                case "date" -> Reply.of(phone.log.now().replaceFirst("\\.\\d+", "") + "\n");
                case "getprop" -> Reply.of(getprop(words));
                case "pm" -> Reply.of(phone.packages.listing());
                case "ps" -> Reply.of(ps());
                case "service" ->
                    Reply.of("Found 2 services:\n0\tactivity: [android.app.IActivityManager]\n1\tmeminfo: []\n");
                default -> Reply.failed("/system/bin/sh: " + words.get(0) + ": not found\n", NOT_FOUND);
            };
        }
    }

    private String dumpsys(List<String> words) {
        List<String> arguments = words.subList(1, words.size());
        return switch (words.get(0)) {
            case "activity" -> phone.dumpsys(arguments.toArray(String[]::new));
            case "meminfo" -> meminfo(Integer.parseInt(arguments.get(arguments.size() - 1)));
            default -> phone.dumpsysOf(words.get(0), arguments.toArray(String[]::new));
        };
    }

    private String meminfo(int pid) {
        for (App app : phone.apps()) {
            if (app.pid() == pid) {
                String heading = "** MEMINFO in pid " + pid + " [" + app.name() + "] **\n";
                return heading + phone.binder.countedFor(app, phone.server::meminfo);
            }
        }
        return "No process found for: " + pid + "\n";
    }

    private Reply runAs(List<String> words) {
        return phone.packages.isDebuggable(words.get(1)) && words.get(2).equals("id")
                ? Reply.of("uid=" + phone.packages.uid(words.get(1), 0) + "\n")
                : Reply.failed("run-as: package not debuggable: " + words.get(1) + "\n", 1);
    }

    /** The paths of the files that commands have left on the device. */
    public Set<String> files() {
        return Set.copyOf(phone.command.deviceFiles().keySet());
    }

    private Reply cat(String path) {
        String file = phone.command.deviceFiles().get(path);
        if (file != null) {
            return Reply.of(file);
        }
        return path.equals("/proc/uptime")
                ? Reply.of(String.format(
                        Locale.ROOT, "%.2f 0.00\n%s\n", phone.platform.uptime().toMillis() / 1e3, bootId))
                : Reply.failed("cat: " + path + ": Permission denied\n", 1);
    }

    private String getprop(List<String> words) {
        return words.size() > 1
                ? phone.platform.properties.getOrDefault(words.get(1), "") + "\n"
                : phone.platform.properties.entrySet().stream()
                        .map(property -> "[" + property.getKey() + "]: [" + property.getValue() + "]\n")
                        .collect(Collectors.joining());
    }

    private String ps() {
        return "  PID  PPID   UID NAME\n" + row(1, 0, 0, "init") + row(ZYGOTE_PID, 1, 0, "zygote64")
                + phone.apps().stream()
                        .map(app -> row(
                                app.pid(), ZYGOTE_PID, app.uid(), app == phone.system() ? "system_server" : app.name()))
                        .collect(Collectors.joining());
    }

    private static String row(int pid, int parent, int uid, String name) {
        return String.format(Locale.ROOT, "%5d %5d %5d %s\n", pid, parent, uid, name);
    }
}
