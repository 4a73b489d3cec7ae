package dev.binderwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.lab.sim.BackgroundLoad;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.DirectDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** A phone under healthy load, on which a test does one step for each poll or round. Its clock moves only by steps. */
final class LoadedPhone {
    static final String APP = "com.demo";
    static final String SYSTEM = ScenarioPhone.SYSTEM;

    final ScenarioPhone phone;
    private final BackgroundLoad load;
    private double uptime = 3_600;
    private int boots;

    /** With no {@code otherApps}, nothing moves but what the test does. */
    LoadedPhone(Spec.Root root, long seed, int otherApps) {
        phone = new ScenarioPhone(34, root);
        load = new BackgroundLoad(phone, new SplittableRandom(seed));
        load.addApps(otherApps);
        phone.send(APP, SYSTEM, "");
        phone.device().answer(call -> call.words().contains("/proc/uptime") ? Reply.of(clock()) : null);
    }

    private synchronized String clock() {
        uptime += 0.01;
        return String.format(Locale.ROOT, "%.2f 0.00\n%s\n", uptime, new UUID(1, boots));
    }

    synchronized void step(double seconds) {
        uptime += seconds;
        load.step();
    }

    synchronized void reboot() {
        phone.reboot();
        boots++;
        uptime = 30;
        phone.send(APP, SYSTEM, "");
    }

    void restart(String app) {
        phone.kill(app);
        phone.send(app, SYSTEM, "");
    }

    List<ScenarioPhone.Proxy> leak(String app, int proxies) {
        return IntStream.range(0, proxies)
                .mapToObj(unused -> phone.send(app, SYSTEM, app + ".IListener"))
                .toList();
    }

    /** Calls {@code action} as each poll begins, with its number from 1. */
    void eachPoll(IntConsumer action) {
        AtomicInteger polls = new AtomicInteger();
        phone.device().onCommand(command -> {
            if (command.contains("/proc/uptime")) {
                action.accept(polls.incrementAndGet());
            }
        });
    }

    /** Saves the dumps that a lab's script would. */
    Path save(Path folder) throws IOException {
        Files.createDirectories(folder);
        DirectDevice shell = new DirectDevice(phone.device());
        Map<String, String> dumps = Map.of(
                "uptime",
                "cat /proc/uptime",
                "getprop",
                "getprop",
                "ps",
                "ps -A -o PID,PPID,UID,NAME",
                "packages",
                "pm list packages -U",
                "meminfo",
                "dumpsys meminfo " + systemPid(shell),
                "proxies",
                "dumpsys activity binder-proxies",
                "services",
                "dumpsys activity services");
        for (Map.Entry<String, String> dump : new TreeMap<>(dumps).entrySet()) {
            Files.copy(shell.open(dump.getValue()), folder.resolve(dump.getKey() + ".txt"));
        }
        return folder;
    }

    private static String systemPid(DirectDevice shell) throws IOException {
        return new String(shell.open("ps -A -o PID,PPID,UID,NAME").readAllBytes(), UTF_8)
                .lines()
                .filter(line -> line.endsWith(SYSTEM))
                .findFirst()
                .orElseThrow()
                .strip()
                .split(" ", 2)[0];
    }
}
