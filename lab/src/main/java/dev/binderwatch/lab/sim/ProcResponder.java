package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code /proc/PID} shows of a process's descriptors. The app of the phone's {@link Leak} is debuggable, and from
 * Android 15 the kernel gives the count as the size of the {@code fd} folder.
 */
final class ProcResponder implements Responder {
    private static final Pattern PATH = Pattern.compile("/proc/(\\d+)/(?:fd|limits)");
    private static final List<String> TARGETS =
            List.of("/dev/null", "socket:[4711]", "anon_inode:[eventfd]", "pipe:[4712]", "/system/framework/ext.jar");

    @Override
    public @Nullable Reply answer(Call call) {
        Matcher path = PATH.matcher(call.last());
        String program = call.words().get(0);
        if (!List.of("cat", "stat", "ls", "run-as").contains(program) || !path.matches()) {
            return null;
        }
        Moment now = call.phone().now();
        App app = call.phone().state().process(Integer.parseInt(path.group(1))).orElse(null);
        if (app == null) {
            return Reply.failed(program + ": " + call.last() + ": No such file or directory\n", 1);
        }
        return switch (program) {
            case "cat" -> Reply.of(statusAndLimits(now, app));
            case "stat" -> stat(now, app, call.words().get(2));
            case "run-as" ->
                call.words().get(1).equals(now.spec().leak().app) && app.pid() == now.culpritPid()
                        ? listing(now, app, call)
                        : Reply.failed(
                                "run-as: package not debuggable: "
                                        + call.words().get(1) + "\n",
                                1);
            default ->
                call.root() ? listing(now, app, call) : Reply.failed("ls: " + call.last() + ": Permission denied\n", 1);
        };
    }

    private static int limit(Spec spec) {
        return spec.sdk() >= 28 ? 32_768 : 1_024;
    }

    private static int healthy(Moment now, App app) {
        return (app.pid() == now.systemPid() ? 380 : 70) + Moment.noise(app.pid(), now.tick() / 3, 9);
    }

    private static int open(Moment now, App app) {
        int leaked = app.pid() == now.culpritPid() ? now.of(Leak.DESCRIPTORS) : 0;
        return Math.min(limit(now.spec()), healthy(now, app) + leaked);
    }

    private static String statusAndLimits(Moment now, App app) {
        int table = Integer.highestOneBit(open(now, app) - 1) * 2;
        return "Name:\t" + app.name().substring(Math.max(0, app.name().length() - 15))
                + "\nState:\tS (sleeping)\nPid:\t"
                + app.pid() + "\nPPid:\t" + Moment.ZYGOTE + "\nFDSize:\t" + table + "\nThreads:\t24\n"
                + "Limit                     Soft Limit           Hard Limit           Units     \n"
                + "Max open files            %1$-20d %1$-20d files     \n".formatted(limit(now.spec()));
    }

    private static Reply stat(Moment now, App app, String format) {
        if (now.spec().sdk() < 23) {
            return Reply.failed("/system/bin/sh: stat: not found\n", 127);
        }
        return Reply.of(format.replace("%s", Integer.toString(now.spec().sdk() >= 35 ? open(now, app) : 0)) + "\n");
    }

    private static Reply listing(Moment now, App app, Call call) {
        int healthy = healthy(now, app);
        return Reply.of(IntStream.range(0, open(now, app))
                .mapToObj(fd -> call.words().contains("-l")
                        ? "lrwx------ 1 system system 64 2026-01-01 00:00 " + fd + " -> "
                                + (fd < healthy ? TARGETS.get(fd % TARGETS.size()) : "anon_inode:sync_file") + "\n"
                        : fd + "\n")
                .collect(Collectors.joining()));
    }
}
