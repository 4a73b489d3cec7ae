package dev.binderwatch.lab.sim;

import java.util.UUID;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/** The life of a simulated phone: its clock, its leak, and the crashes that the leak leads to. */
public final class Phone {
    private static final double UPTIME_AT_START = 3_600;
    private static final int FIRST_CULPRIT_PID = 20_000;

    final DeviceLog log = new DeviceLog();
    private volatile Spec spec;
    private final DoubleSupplier clock;
    private double bootedAt;
    private double leakingSince;
    private int boots;
    private int life;
    private int systemPid = 900;
    private int extraBindings;
    private String culpritName;
    private volatile Supplier<PhoneState> states = this::now;
    private volatile IntConsumer collector = pid -> {};

    /** {@code clock} gives the seconds that have passed in the simulated world. */
    public Phone(Spec spec, DoubleSupplier clock) {
        this.spec = spec;
        this.clock = clock;
        this.culpritName = spec.leak().app;
        this.leakingSince = clock.getAsDouble();
        this.bootedAt = leakingSince - UPTIME_AT_START;
    }

    /** A clock that runs so many times faster than the host's. */
    public static DoubleSupplier fastClock(double speed) {
        long start = System.nanoTime();
        return () -> (System.nanoTime() - start) / 1e9 * speed;
    }

    Spec spec() {
        return spec;
    }

    double seconds() {
        return clock.getAsDouble();
    }

    synchronized String bootId() {
        return new UUID(0x51_0000_0000L + spec.leak().name().length(), boots).toString();
    }

    /** From now on the dumps show what a scenario has put on the phone, in place of what the clock and the leak give. */
    void drive(Supplier<PhoneState> state, IntConsumer collectGarbage) {
        states = state;
        collector = collectGarbage;
    }

    PhoneState state() {
        return states.get();
    }

    /** The state after that process has collected its garbage, as meminfo makes it do. */
    PhoneState afterCollection(int pid) {
        collector.accept(pid);
        return state();
    }

    /** The phone now. A limit that has been passed since the last look takes effect first. */
    synchronized Moment now() {
        Moment now = moment();
        boolean appSends = now.callbacks() + now.of(Leak.CYCLE) > 0;
        if (Math.max(now.systemGlobals(), now.systemWeakGlobals()) >= 51_200) {
            crash(DeviceLog.overflow(now));
        } else if (spec.sdk() >= 28 && now.systemProxies() >= proxyMapLimit()) {
            crash(DeviceLog.proxyMapFailure(now));
        } else if (spec.sdk() >= 28 && appSends && now.leaked() >= 6_000) {
            log.write(seconds(), DeviceLog.tooManyBinders(now));
            startLeakAnew();
        } else if (now.of(Leak.NATIVE_GLOBALS) + now.of(Leak.WEAK_GLOBALS) >= 50_600
                || now.of(Leak.RECEIVERS) >= 1_000
                || now.of(Leak.NETWORK_CALLBACKS) >= 99
                || (spec.sdk() >= 29 && now.of(Leak.ALARMS) >= 500)
                || (spec.sdk() >= 30 && now.of(Leak.TELEPHONY_LISTENERS) >= 50)
                || (spec.sdk() >= 28 && now.handedOut() >= proxyMapLimit())) {
            startLeakAnew();
        } else {
            return now;
        }
        return moment();
    }

    private int proxyMapLimit() {
        return spec.sdk() >= 32 ? 25_000 : 20_000;
    }

    private Moment moment() {
        double leaking = seconds() - leakingSince;
        int generation = life + (spec.leak() == Leak.DEAD_OWNERS ? (int) (leaking / Moment.OWNER_LIFE_SECONDS) : 0);
        return new Moment(
                spec,
                seconds() - bootedAt,
                systemPid,
                FIRST_CULPRIT_PID + generation % 9_000,
                culpritName,
                (int) (leaking * spec.perHour() / 3_600),
                leaking,
                life,
                extraBindings);
    }

    private void crash(DeviceLog.Message message) {
        log.write(seconds(), message);
        log.file(seconds(), message);
        restartSystemServer();
    }

    private void startLeakAnew() {
        life++;
        leakingSince = seconds();
    }

    /** How many objects have leaked and are still held. */
    public int leaked() {
        return now().leaked();
    }

    public synchronized void restartSystemServer() {
        systemPid = 901 + (systemPid - 900) % 90;
        startLeakAnew();
    }

    public synchronized void reboot() {
        boots++;
        bootedAt = seconds() - 30;
        log.clear();
        startLeakAnew();
    }

    /** The culprit starts again, with code that leaks at this rate. */
    public synchronized void restartApp(double perHour) {
        spec = spec.leaking(perHour);
        startLeakAnew();
    }

    /** Another process takes the culprit's pid, with none of its objects. */
    public synchronized void reusePid(String name) {
        culpritName = name;
        leakingSince = seconds();
    }

    /** Leaves one more ConnectionRecord behind. */
    public synchronized void bindOnce() {
        extraBindings++;
    }

    /** Writes lines to logcat as system_server. */
    public synchronized void log(String levelAndTag, String text) {
        log.write(seconds(), new DeviceLog.Message(systemPid, levelAndTag, text));
    }
}
