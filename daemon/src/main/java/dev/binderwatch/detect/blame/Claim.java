package dev.binderwatch.detect.blame;

import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.FloorRise;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A detector's statement that a leak exists now. */
public final class Claim {
    public final Kind kind;
    public final String holder;
    public Severity severity;

    /** What is wrong, without the figures, which the ledger adds and keeps current. */
    public String what;

    @Nullable
    public String culprit;

    /** The uid that feeds it, where the sources tell no more than that. */
    @Nullable
    public Integer uid;

    @Nullable
    public String subject;

    @Nullable
    public Integer value;

    @Nullable
    public Double ratePerHour;

    /** The level that the main series must fall back towards for the finding to resolve. */
    public int baseline;

    public int floor;

    @Nullable
    public Double since;

    /** Whether its trend is all that makes it a leak, and not its size or a message. */
    public boolean restsOnTrend;

    /** Whether Android has refused a call at the limit that it is about. */
    public boolean refused;
    /** Whether that trend is a leak only next to the baselines. */
    public boolean restsOnBaselines;

    public final List<SeriesKey> series = new ArrayList<>();

    /** Advice for this case alone, in place of its kind's. */
    public @Nullable String advice;

    /** The table that is full, for claims about a limit itself. */
    @Nullable
    public Resource resource;

    @Nullable
    public Integer limit;

    /** The process that a log line came from, which tells one crash from the next. */
    @Nullable
    public Integer writerPid;

    public Claim(Kind kind, Severity severity, String holder, String what) {
        this.kind = kind;
        this.severity = severity;
        this.holder = holder;
        this.what = what;
    }

    public LeakIdentity identity() {
        return new LeakIdentity(
                kind, holder, Sender.of(culprit, uid, !series.isEmpty()), subject, resource, writerPid, series);
    }

    /** A claim whose figures are those of a growing series. */
    public static Claim ofGrowth(Kind kind, Track track, FloorRise growth, String what) {
        Claim claim = ofLevel(kind, growth.sustained() ? Severity.WARNING : Severity.INFO, track, what);
        claim.ratePerHour = growth.ratePerHour();
        claim.baseline = growth.baseline();
        claim.floor = growth.floor();
        claim.since = growth.from();
        claim.restsOnTrend = true;
        return claim;
    }

    /** A claim about a series' size, whatever its trend. */
    public static Claim ofLevel(Kind kind, Severity severity, Track track, String what) {
        Claim claim = new Claim(kind, severity, track.holder(), what);
        claim.value = track.value();
        claim.floor = track.value();
        claim.series.add(track.key);
        return claim;
    }
}
