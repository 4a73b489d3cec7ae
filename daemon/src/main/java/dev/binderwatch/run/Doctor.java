package dev.binderwatch.run;

import dev.binderwatch.adb.Devices;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import dev.binderwatch.run.doctor.FirstLook;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.DeviceStatus.State;
import dev.binderwatch.status.SourceHealth;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Tries every source on every device once, and says what can be seen, what stands out, and what to run next. */
public final class Doctor {
    public static final String NO_DEVICE =
            "No device is attached. Connect one with USB debugging on, and check that `adb devices` lists it.";

    /** Long enough for a logcat that is missing or refused to have ended. */
    private static final Duration LOG_PATIENCE = Duration.ofMillis(150);

    /** Unlike {@link Bookmarks#NONE}, it has the crash reports that are already on the device read, as history. */
    private static final Bookmarks NO_REPORT_READ = new Bookmarks(null, null, Set.of());

    /**
     * What was found.
     *
     * @param problem why no device could be looked at
     */
    public record Checkup(@Nullable String problem, List<Device> devices) {}

    /** A command to go on with, and what it is for. */
    public record NextStep(String purpose, String command) {}

    /**
     * One device.
     *
     * @param problem why it could not be asked at all
     * @param standsOut what is high on it now, or has crashed earlier, in whole sentences
     */
    public record Device(
            String serial,
            State state,
            @Nullable String problem,
            DeviceStatus.Access access,
            @Nullable Build build,
            List<SourceHealth> sources,
            List<SourceRead> reads,
            List<Cover> coverage,
            List<String> standsOut,
            List<NextStep> next) {
        /** The form of release 0.3.0. */
        public Device(
                String serial,
                State state,
                @Nullable String problem,
                DeviceStatus.Access access,
                @Nullable Build build,
                List<SourceHealth> sources,
                List<SourceRead> reads,
                List<Cover> coverage) {
            this(serial, state, problem, access, build, sources, reads, coverage, List.of(), List.of());
        }

        public Device(
                String serial,
                State state,
                @Nullable String problem,
                DeviceStatus.Access access,
                @Nullable Build build,
                List<SourceHealth> sources) {
            this(serial, state, problem, access, build, sources, List.of(), List.of());
        }
    }

    private Doctor() {}

    public static Checkup examine(Devices devices, Config config) throws InterruptedException {
        return examine(devices, config, List.of());
    }

    /** {@code options} are those of the user's that the suggested commands need too, apart from {@code --serial}. */
    @API(status = API.Status.INTERNAL)
    public static Checkup examine(Devices devices, Config config, List<String> options) throws InterruptedException {
        String problem = devices.problem();
        Map<String, State> listed = devices.list();
        List<Device> found = new ArrayList<>();
        List<String> names = config.serials().isEmpty()
                ? List.copyOf(listed.keySet())
                : config.serials().stream().map(devices::nameOf).distinct().toList();
        for (String serial : problem == null ? names : List.<String>of()) {
            State state = listed.getOrDefault(serial, State.ABSENT);
            List<String> choice = Stream.concat(
                            listed.size() > 1 ? Stream.of("--serial", serial) : Stream.empty(), options.stream())
                    .toList();
            found.add(
                    state == State.ONLINE
                            ? examine(serial, devices.transport(serial), config, choice)
                            : new Device(
                                    serial,
                                    state,
                                    devices.explain(serial),
                                    DeviceStatus.Access.UNKNOWN,
                                    null,
                                    List.of()));
        }
        return new Checkup(problem == null && found.isEmpty() ? NO_DEVICE : problem, found);
    }

    private static Device examine(String serial, Transport transport, Config config, List<String> options)
            throws InterruptedException {
        try (Sampler sampler = new Sampler(serial, transport, config, NO_REPORT_READ, Clock.systemUTC())) {
            sampler.connected();
            Sample sample = sampler.sample(
                    Attention.NONE,
                    Stream.concat(Stream.of(ProcessInfo.SYSTEM_SERVER), config.watch().stream())
                            .distinct()
                            .toList(),
                    true);
            Thread.sleep(LOG_PATIENCE.toMillis());
            sampler.checkLog();
            Snapshot seen = sample.seeing() ? sample.snapshot().with(sampler.earlierKills()) : sample.snapshot();
            FirstLook look = FirstLook.at(serial, seen, config);
            return new Device(
                    serial,
                    sample.seeing() ? State.ONLINE : State.BLIND,
                    null,
                    sampler.access(),
                    sampler.build(),
                    sampler.health(),
                    sample.reads(),
                    SourceCoverage.ofRound(sample.reads(), config.watch()),
                    look.standsOut(),
                    sample.seeing() ? look.nextSteps(options) : List.of());
        }
    }
}
