package dev.binderwatch.framework;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.framework.phone.App;
import dev.binderwatch.framework.phone.Phone;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.ScenarioPhone;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.wire.LabDevice;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The simulator's dumps have the same kinds of line as the framework's: the same words, fields and indents. */
@ParameterizedClass
@MethodSource(Release.CHOSEN)
class SimulatorTextIT {
    private static final int ANDROID_9 = 28;

    /** What goes on with free text, and the names of processes, packages, interfaces and objects. */
    private static final Pattern VALUES = Pattern.compile(
            "(?<=requestIntent=|infoAllowStartForeground=|#\\d: (?!Pend)).*"
                    + "|(?<==)[^\\s{}]++(?!\\{)|(?<![^\\s{:])(?!c:)(?:[^\\s{}=]*[\\d./][^\\s{}=]*|[a-f]+\\b|android\\b:?)");

    private final Release release;

    SimulatorTextIT(Release release) {
        this.release = release;
    }

    private static Set<String> kinds(String dump) {
        return dump.lines()
                // Beyond it come the queues of broadcasts, which are hollow.
                .takeWhile(line -> !line.contains("Receiver Resolver Table"))
                // Real devices show such records, but no call of the framework was found to leave one.
                .filter(line -> !line.endsWith("app=null"))
                .map(line -> VALUES.matcher(line).replaceAll("_"))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private LabDevice leakingWithTime() {
        AtomicInteger seconds = new AtomicInteger();
        LabDevice phone =
                new SimulatedDevice(Spec.of(release.api(), Spec.Root.NONE, Leak.STUCK_RECORDS, 10), seconds::get);
        seconds.set(7_200);
        return phone;
    }

    private LabDevice drivenByAScenario() {
        ScenarioPhone phone = new ScenarioPhone(release.api(), Spec.Root.NONE);
        phone.send("com.example.app", ScenarioPhone.SYSTEM, "com.example.IListener");
        phone.bind("com.example.app", "com.example.host/.Player");
        phone.pendingIntent("com.example.app");
        phone.register("com.example.app", Leak.RECEIVERS);
        phone.stickService("com.example.host", "com.example.host/.Sync");
        return phone.device();
    }

    private static String printed(LabDevice phone, String dump) throws Exception {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        phone.exec("dumpsys activity " + dump, new LabDevice.Session() {
            @Override
            public void write(byte[] bytes) {
                text.writeBytes(bytes);
            }

            @Override
            public boolean open() {
                return true;
            }
        });
        return text.toString(UTF_8);
    }

    @Test
    void theKindsOfLineAreTheSame() throws Exception {
        try (Phone phone = release.boot()) {
            App app = phone.launch("com.example.app");
            App host = phone.launch("com.example.host");
            app.bind(host.offers(".Player"));
            app.pendingIntent(1);
            app.registerReceiver("android.intent.action.SCREEN_ON");
            host.hang();
            app.bind(host.offers(".Sync")).release();
            phone.pass(Duration.ofHours(1));

            for (String dump : List.of("services", "intents", "broadcasts", "binder-proxies")) {
                if (release.api() >= ANDROID_9 || !dump.equals("binder-proxies")) {
                    Set<String> real = kinds(phone.dumpsys(dump));
                    assertThat(kinds(printed(leakingWithTime(), dump)))
                            .as(dump)
                            .containsExactlyInAnyOrderElementsOf(real);
                    assertThat(kinds(printed(drivenByAScenario(), dump)))
                            .as(dump + " of a scenario")
                            .isNotEmpty()
                            .isSubsetOf(real);
                }
            }
        }
    }
}
