package dev.binderwatch.lab.sim;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.apiguardian.api.API;

/** The phones of {@code demo --nightly}: one for each thing that a comparison can say. */
@API(status = API.Status.INTERNAL)
public final class NightlyFleet {
    /** A night of 8 hours passes in this time. */
    public static final Duration NIGHT = Duration.ofSeconds(12);

    public static final List<Member> MEMBERS = List.of(
            new Member("sim-new", Leak.LISTENERS, 0, 40, "A new leak, too slow to show without a baseline"),
            new Member("sim-worse", Leak.NATIVE_GLOBALS, 1_000, 3_000, "An old leak, now three times as fast"),
            new Member("sim-same", Leak.REBINDING, 150, 150, "An old leak, as it was"),
            new Member("sim-fixed", Leak.LISTENERS, 400, 0, "Last night's leak is gone"));

    /** One phone, with the objects that it leaks an hour on each night. */
    public record Member(String serial, Leak leak, int lastNight, int tonight, String change) {}

    private NightlyFleet() {}

    /** The phones as they start a night, leaking at that rate. */
    public static Map<String, SimulatedDevice> create(ToIntFunction<Member> perHour) {
        Map<String, SimulatedDevice> devices = new TreeMap<>();
        for (Member member : MEMBERS) {
            Spec spec = Spec.of(34, Spec.Root.NONE, member.leak(), perHour.applyAsInt(member));
            devices.put(member.serial(), new SimulatedDevice(spec, Phone.fastClock(8 * 3_600.0 / NIGHT.toSeconds())));
        }
        return devices;
    }
}
