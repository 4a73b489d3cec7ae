package dev.binderwatch.detect.detectors;

import static dev.binderwatch.snapshot.ProcessInfo.SYSTEM_SERVER;

import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.growth.Climb;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.text.Units;
import java.util.function.Consumer;

/** {@code binder_cycle}. Every app and system_server hold each other; only growth in both directions is a suspect. */
public final class CycleDetector implements Detector {
    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        poll.growing(Metric.EDGE_REFS, (edge, growth) -> {
            Track back = poll.tracks().get(new SeriesKey(Metric.EDGE_REFS, edge.key.subject(), edge.holder()));
            if (back != null && !back.equals(edge) && inStep(edge, back, growth)) {
                boolean leads = edge.holder().equals(SYSTEM_SERVER)
                        || (!back.holder().equals(SYSTEM_SERVER)
                                && edge.holder().compareTo(back.holder()) < 0);
                claims.accept(
                        leads
                                ? claim(edge, growth, back.holder(), back)
                                : claim(back, Blame.growthOf(back, growth), edge.holder(), edge));
            }
        });
        if (!poll.tracks().everRead(Metric.EDGE_REFS)) {
            poll.growing(Metric.UID_PROXIES, (uid, growth) -> withoutKernel(poll, uid, growth, claims));
        }
    }

    /** The same two edges, seen from meminfo: system_server serves more objects, and the app holds more proxies. */
    private static void withoutKernel(Observation poll, Track uid, Climb growth, Consumer<Claim> claims) {
        Track served = poll.tracks().get(Metric.LOCAL_BINDERS, SYSTEM_SERVER);
        Track back = poll.tracks().get(Metric.PROXY_BINDERS, ProxyDetector.mainProcess(uid));
        boolean recordsGrow = poll.tracks().of(Metric.DESTROYING_RECORDS, SYSTEM_SERVER).stream()
                .anyMatch(records -> Blame.follows(records, uid, growth.from()));
        if (back == null || recordsGrow || !Blame.follows(served, uid, growth.from())) {
            return;
        }
        // The app is only watched once it is a suspect, so its history is shorter: compare rates.
        Double rate = back.ratePerHour(growth.from());
        if (back.readingsSince(growth.from()) >= Parameters.FEWEST_READINGS - 1
                && back.lift(growth.from()) > 0
                && Blame.keepsUp(rate, growth)) {
            Claim claim = claim(uid, growth, uid.key.process(), back);
            claim.uid = Integer.valueOf(uid.key.subject());
            claims.accept(claim);
        }
    }

    private static boolean inStep(Track edge, Track back, Climb growth) {
        return Blame.follows(back, edge, growth.from()) && (back.growth() != null || growth.sustained());
    }

    private static Claim claim(Track forward, Climb growth, String other, Track back) {
        Claim claim = Claim.ofGrowth(
                Kind.BINDER_CYCLE,
                forward,
                growth,
                forward.holder() + " and " + other + " hold more and more of each other's objects (" + other + " holds "
                        + Units.number(back.value()) + "), a cycle that neither garbage collector can free");
        claim.culprit = other;
        claim.series.add(back.key);
        return claim;
    }
}
