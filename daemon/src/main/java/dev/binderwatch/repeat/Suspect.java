package dev.binderwatch.repeat;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.LeakIdentity;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One leak while {@link Attribution} gathers the series that show it. */
final class Suspect {
    final Growing main;
    final Set<SeriesKey> series = new LinkedHashSet<>();
    Kind kind;

    @Nullable
    String culprit;

    @Nullable
    String subject;

    @Nullable
    Suspect cause;

    Suspect(Kind kind, Growing main, @Nullable String culprit, @Nullable String subject) {
        this.kind = kind;
        this.main = main;
        this.culprit = culprit;
        this.subject = subject;
        series.add(main.key());
    }

    String holder() {
        return main.holder();
    }

    boolean holdsProxies() {
        return kind == Kind.PROXY_GROWTH || kind == Kind.DEAD_PROXIES || kind == Kind.BINDER_CYCLE;
    }

    /** The leak that leads this one's story. */
    Suspect root() {
        return cause == null ? this : cause.root();
    }

    LeakIdentity identity() {
        return claim().identity();
    }

    /** What a detector of the test by time would claim of it, but for its figures. */
    Claim claim() {
        Claim claim = new Claim(kind, Severity.WARNING, holder(), "");
        claim.culprit = culprit;
        claim.subject = subject;
        claim.series.addAll(series);
        claim.uid = series.stream()
                .filter(key -> key.metric() == Metric.UID_PROXIES)
                .map(key -> Integer.valueOf(key.subject()))
                .findFirst()
                .orElse(null);
        return claim;
    }
}
