package dev.binderwatch.lab.sim;

import dev.binderwatch.run.rounds.Scenario;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/**
 * The scenario of {@code repeat --demo}, on a stock phone with other apps at work: an app opens a screen that registers a
 * location listener and a receiver, and closes it. It also has a singleton and a small cache, which are no leak.
 */
@API(status = API.Status.INTERNAL)
public final class DemoScenario implements Scenario {
    public static final String SERIAL = "sim-scenario";
    private static final String APP = "com.demo";
    private static final int ANDROID_14 = 34;
    private static final int OTHER_APPS = 8;
    private static final int CACHE_SIZE = 4;
    private static final List<String> REQUEST_UPDATES = List.of(
            "android.location.ILocationManager$Stub$Proxy.registerLocationListener(ILocationManager.java:1316)",
            "android.location.LocationManager.requestLocationUpdates(LocationManager.java:1579)");
    private static final List<String> REMOVE_UPDATES = List.of(
            "android.location.ILocationManager$Stub$Proxy.unregisterLocationListener(ILocationManager.java:1333)",
            "android.location.LocationManager.removeUpdates(LocationManager.java:1696)");
    private static final List<String> REGISTER_RECEIVER = List.of(
            "android.app.IActivityManager$Stub$Proxy.registerReceiverWithFeature(IActivityManager.java:5683)",
            "android.content.ContextWrapper.registerReceiver(ContextWrapper.java:755)");
    private static final List<String> UNREGISTER_RECEIVER = List.of(
            "android.app.IActivityManager$Stub$Proxy.unregisterReceiver(IActivityManager.java:5700)",
            "android.content.ContextWrapper.unregisterReceiver(ContextWrapper.java:820)");

    private final ScenarioPhone phone = new ScenarioPhone(ANDROID_14, Spec.Root.NONE);
    private final BackgroundLoad load = new BackgroundLoad(phone, new SplittableRandom(1));
    private final AtomicInteger leaked = new AtomicInteger();
    private final boolean leaks;

    /** The app that {@code leaks} forgets to unregister. */
    public DemoScenario(boolean leaks) {
        this.leaks = leaks;
        load.addApps(OTHER_APPS);
        load.addSteadyApp(APP, 0);
        phone.tracing().makeDebuggable(APP);
        phone.device().answer(new AppHeapResponder(APP, "com.demo.WeatherWidget$refresh$1", leaked::get));
    }

    public SimulatedDevice device() {
        return phone.device();
    }

    @Override
    public int play(String serial, int round) {
        load.step();
        if (round == 1) {
            phone.send(APP, ScenarioPhone.SYSTEM, "com.demo.ISession");
        }
        if (round <= CACHE_SIZE) {
            phone.send(APP, ScenarioPhone.SYSTEM, "com.demo.ITile");
        }
        ScenarioPhone.Proxy listener = phone.send(APP, ScenarioPhone.SYSTEM, "android.location.ILocationListener");
        call(REQUEST_UPDATES, "com.demo.WeatherWidget.refresh(WeatherWidget.kt:18)");
        call(REGISTER_RECEIVER, "com.demo.MainScreen.onStart(MainScreen.kt:31)");
        call(UNREGISTER_RECEIVER, "com.demo.MainScreen.onStop(MainScreen.kt:40)");
        if (leaks) {
            leaked.incrementAndGet();
        } else {
            call(REMOVE_UPDATES, "com.demo.WeatherWidget.hide(WeatherWidget.kt:24)");
            phone.release(listener);
        }
        return 0;
    }

    private void call(List<String> inAndroid, String line) {
        phone.tracing()
                .call(APP, Stream.concat(inAndroid.stream(), Stream.of(line)).toArray(String[]::new));
    }
}
