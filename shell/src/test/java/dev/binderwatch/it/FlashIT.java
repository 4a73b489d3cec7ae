package dev.binderwatch.it;

import static dev.binderwatch.it.Program.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.TransportListener;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Two phones with one leak are flashed in the middle of a run, and only one of the builds has the fix. */
class FlashIT extends OnRealAdb {
    private static final double PER_HOUR = 3_000;

    private static SimulatedDevice leakingPhone() {
        return new SteppedClock(180).drive(Spec.of(30, Root.NONE, Leak.LISTENERS, PER_HOUR));
    }

    private static Finding leak(Program run, TransportListener cable, Predicate<Finding> state) {
        return eventually(
                        () -> run.findings().stream()
                                .filter(finding -> finding.device().equals(cable.serial())
                                        && finding.kind() == Kind.PROXY_GROWTH
                                        && finding.severity() != Severity.INFO)
                                .findFirst(),
                        found -> found.filter(state).isPresent())
                .orElseThrow();
    }

    private void flash(TransportListener cable, SimulatedDevice phone, String build, double perHour) throws Exception {
        cable.unplug(TransportListener.Mode.ONLINE);
        phone.flash(build, perHour);
        rack.adb.connect(cable);
    }

    @Test
    void onlyTheFixedPhoneIsCalledFixed() throws Exception {
        SimulatedDevice fixed = leakingPhone();
        SimulatedDevice unfixed = leakingPhone();
        TransportListener toFixed = rack.attach(fixed);
        TransportListener toUnfixed = rack.attach(unfixed);
        Program run = daemon("every: {binder_proxies: 2}\n", "--fail-on", "warning");
        assertThat(leak(run, toFixed, found -> true).history())
                .extracting(LeakHistory::build, LeakHistory::culpritVersion, LeakHistory::fix)
                .containsExactly("binderwatch/simulated:11/userdebug", 1L, null);
        leak(run, toUnfixed, found -> true);

        flash(toFixed, fixed, "nightly/42", 0);
        flash(toUnfixed, unfixed, "nightly/41", PER_HOUR);

        Finding gone = leak(run, toFixed, found -> found.history().fix() == Fix.FIXED);
        assertThat(gone.state()).isEqualTo(Finding.State.RESOLVED);
        assertThat(gone.summary()).contains("fixed in nightly/42");
        Finding back = leak(run, toUnfixed, found -> found.history().fix() == Fix.STILL_THERE);
        assertThat(back.state()).isEqualTo(Finding.State.OPEN);
        assertThat(back.history().build()).isEqualTo("nightly/41");
        assertThat(run.api("events?device=" + toFixed.serial()).findValuesAsText("type"))
                .contains("flash");
        assertThat(run.stop()).isOne();
        assertThat(run.err())
                .contains("was flashed", "It is fixed in nightly/42")
                .doesNotContain("fixed in nightly/41");
    }
}
