package dev.binderwatch.framework.phone;

import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.objenesis.ObjenesisStd;

/** An app's side of its services' life cycle. It reports each step done, as ActivityThread does, unless it hangs. */
final class MainThread {
    // ActivityThread.SERVICE_DONE_EXECUTING_*
    private static final int DONE = 0;
    private static final int DONE_START = 1;
    private static final int DONE_STOP = 2;
    private static final int DONE_UNBIND = 4;

    private static final int START_STICKY = 1;
    private static final int ANDROID_15 = 35;

    private final Phone phone;
    private final App app;
    private final Deque<Runnable> queue = new ArrayDeque<>();
    private boolean hung;

    MainThread(Phone phone, App app) {
        this.phone = phone;
        this.app = app;
    }

    /** Takes a one-way call of IApplicationThread. */
    void post(Answer.Call call) {
        switch (call.method()) {
            case "scheduleCreateService" -> {
                phone.binder.send(call.argument(0));
                queue.add(() -> done(call, Map.of("type", DONE)));
            }
            case "scheduleBindService" -> queue.add(() -> publish(call));
            case "scheduleServiceArgs" ->
                new Mirror(call.argument(1))
                        .call("getList")
                        .elements()
                        .forEach(start -> queue.add(() -> done(
                                call,
                                Map.of("type", DONE_START, "startId", start.get("startId"), "res", START_STICKY))));
            case "scheduleUnbindService" ->
                queue.add(() -> done(
                        call,
                        Map.of("type", phone.api() < ANDROID_15 ? DONE : DONE_UNBIND, "intent", call.argument(1))));
            case "scheduleStopService" -> queue.add(() -> done(call, Map.of("type", DONE_STOP)));
            case "startBinderTracking" -> inActivityThread("handleStartBinderTracking");
            case "stopBinderTrackingAndDump" -> inActivityThread("handleStopBinderTrackingAndDump", call.argument(0));
            default -> {}
        }
    }

    /** The other apps make no calls through a BinderProxy, and so have nothing to track. */
    private void inActivityThread(String method, Object... arguments) {
        if (phone.locations.belongsTo(app)) {
            new Mirror(new ObjenesisStd(false)
                            .newInstance(phone.android
                                    .type("android.app.ActivityThread")
                                    .type()))
                    .call(method, arguments);
        }
    }

    private void publish(Answer.Call bind) {
        Object service = phone.binder.receive(app, app.packageName() + ".IService");
        phone.server.services.call("publishServiceLocked", bind.argument(0), bind.argument(1), service);
    }

    private void done(Answer.Call step, Map<String, ?> report) {
        Map<String, Object> arguments = new HashMap<>(report);
        arguments.put("r", step.argument(0));
        phone.server.services.callNamed("serviceDoneExecutingLocked", arguments);
    }

    void hang(boolean now) {
        hung = now;
    }

    void forget() {
        queue.clear();
    }

    /** Does what is queued, and says whether there was anything. */
    boolean run() {
        boolean ran = false;
        while (!hung && !queue.isEmpty()) {
            app.call();
            queue.remove().run();
            ran = true;
        }
        return ran;
    }
}
