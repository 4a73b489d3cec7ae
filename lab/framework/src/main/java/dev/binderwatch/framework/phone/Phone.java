package dev.binderwatch.framework.phone;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One release's system_server and the processes around it. Threads that share a phone lock it. */
public final class Phone implements AutoCloseable {
    private static final int ANDROID_9 = 28;
    private static final int FIRST_APP_PID = 4_000;
    private static final int FIRST_ISOLATED_UID = 99_000;

    final Android android;
    final Platform platform;
    final Logcat log;
    final NativeBinder binder;
    final Packages packages;
    final SystemServer server;
    final CappedServices capped;
    final ActivityCommand command;
    final Locations locations;

    /** The callbacks of some system service. */
    final Mirror listeners;

    private final List<App> apps = new CopyOnWriteArrayList<>();
    private final Deque<Mirror> starting = new ArrayDeque<>();
    private final App system;
    private int nextPid = FIRST_APP_PID;
    private int nextIsolatedUid = FIRST_ISOLATED_UID;

    /** Boots the release in an {@code android-all} jar, as a userdebug or a user build. */
    public Phone(Path jar, boolean debuggable) throws IOException {
        android = new Android(jar);
        platform = new Platform(android, debuggable);
        log = new Logcat(android, platform);
        binder = new NativeBinder(android, platform.api);
        packages = new Packages(android, platform.api);
        command = new ActivityCommand(android);
        locations = new Locations(android);
        SystemServer.prepare(android);
        CappedServices.prepare(android);
        server = new SystemServer(android);
        capped = new CappedServices(android, platform.api);
        listeners = android.type("android.os.RemoteCallbackList").make();
        answerForProcessList();
        if (platform.api >= ANDROID_9) {
            server.becomeReady();
        }
        system = attach(record(App.SYSTEM, 0), Platform.SYSTEM_PID);
        // No phone is without receivers, and an empty list is not printed.
        system.registerReceiver("android.intent.action.SHUTDOWN");
    }

    private void answerForProcessList() {
        android.on(
                call -> find(app -> app.thread == call.argument(0)),
                "ActivityManagerService.getRecordForAppLocked",
                "ActivityManagerService.getRecordForAppLOSP");
        android.on(
                call -> find(app -> app.name().equals(call.text(0)) && app.uid() == call.number(1)),
                "ActivityManagerService.getProcessRecordLocked");
        android.on(this::startProcess, "ActivityManagerService.startProcessLocked");
        android.hear(this::killUid, "ActivityManagerService.killUid");
    }

    private @Nullable Object find(Predicate<App> wanted) {
        return apps.stream()
                .filter(wanted)
                .findFirst()
                .map(app -> app.record.object())
                .orElse(null);
    }

    private Object startProcess(Answer.Call call) {
        Mirror info = new Mirror(call.argument(1));
        int uid = packages.isIsolated(call.text(0))
                ? nextIsolatedUid++
                : info.get("uid").number();
        starting.add(server.newProcessRecord(info, call.text(0), uid));
        return starting.getLast().object();
    }

    private void killUid(Answer.Call call) {
        for (App app : apps) {
            if (app.uid() == call.number(1) * Packages.UIDS_PER_USER + call.number(0)) {
                app.record.callNamed("kill|killLocked", Map.of("reason", call.last(), "noisy", true));
                app.die();
            }
        }
    }

    public int api() {
        return platform.api;
    }

    public App launch(String process) {
        return launch(process, 0);
    }

    /** Starts a process in user 0, or in user 10, a work profile. */
    public App launch(String process, int user) {
        return attach(record(process, user), nextPid++);
    }

    /** Starts a process of an app that was built debuggable. */
    public App launchDebuggable(String process) {
        packages.makeDebuggable(Packages.packageOf(process));
        return launch(process);
    }

    /** system_server as a client of services. */
    public App system() {
        return system;
    }

    public void pass(Duration time) {
        platform.pass(time);
    }

    public Truth truth() {
        return new Truth(this);
    }

    /** {@code dumpsys activity ARGUMENTS}. */
    public String dumpsys(String... arguments) {
        platform.callFrom(FrameworkDevice.SHELL_UID, 0);
        return server.dumpsys(List.of(arguments));
    }

    /** Whether this release's jar has ConnectivityService. */
    public boolean hasConnectivity() {
        return capped.hasConnectivity();
    }

    /** {@code dumpsys SERVICE ARGUMENTS}, for the services with a cap. */
    public String dumpsysOf(String service, String... arguments) {
        platform.callFrom(FrameworkDevice.SHELL_UID, 0);
        return requireNonNullElse(capped.dumpsys(service, List.of(arguments)), "Can't find service: " + service + "\n");
    }

    public String log() {
        return log.text();
    }

    List<App> apps() {
        return apps;
    }

    private Mirror record(String process, int user) {
        Mirror info = packages.info(Packages.packageOf(process), user);
        return server.newProcessRecord(info, process, info.get("uid").number());
    }

    private App attach(Mirror record, int pid) {
        App app = new App(this, record, pid);
        apps.add(app);
        server.list(record);
        server.services.call("attachApplicationLocked", record, app.name());
        return app;
    }

    void remove(App app) {
        apps.remove(app);
        server.unlist(app.record);
    }

    /** Lets the processes that were asked for start, and every app answer what it has been sent. */
    void settle() {
        for (boolean busy = true; busy; ) {
            while (!starting.isEmpty()) {
                attach(starting.remove(), nextPid++);
            }
            busy = false;
            for (App app : apps) {
                busy |= app.mainThread.run();
            }
        }
    }

    @Override
    public void close() throws IOException {
        android.close();
    }
}
