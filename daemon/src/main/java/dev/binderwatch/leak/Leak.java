package dev.binderwatch.leak;

import dev.binderwatch.counter.Advice;
import dev.binderwatch.counter.Counters;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.registry.Registry;
import dev.binderwatch.snapshot.Uids;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some rises that are one leak, and whose it is.
 *
 * @param rise that of the series which isolates it best
 * @param totals the wider counts that it showed in first, or as well
 */
public record Leak(LeakIdentity identity, Rise rise, List<SeriesKey> totals) {
    public Leak {
        totals = List.copyOf(totals);
    }

    /** A rise by itself: of the kind of its counter, and by the owner that its series names. */
    public static Leak of(Rise rise) {
        return of(Counters.kind(rise.series()), rise);
    }

    static Leak of(Kind kind, Rise rise) {
        return new Leak(LeakIdentity.of(kind, rise.series()), rise, List.of());
    }

    public Kind kind() {
        return identity.kind();
    }

    public String holder() {
        return identity.holder();
    }

    public @Nullable String culprit() {
        return identity.sender().name();
    }

    public @Nullable String subject() {
        return identity.subject();
    }

    public Severity severity() {
        return rise.certain() ? Severity.WARNING : Severity.INFO;
    }

    /** The culprit, or else its uid, in words; null if neither is known. */
    public @Nullable String owner() {
        Integer uid = identity.sender().uid();
        return culprit() != null || uid == null ? culprit() : Uids.unnamed(uid);
    }

    /** The series that show it, the main one first. */
    public List<SeriesKey> allSeries() {
        return Stream.concat(identity.series().stream(), totals.stream())
                .distinct()
                .toList();
    }

    /** The series of the Activities that pile up with it, if any do. */
    public Optional<SeriesKey> activities() {
        return identity.series().stream()
                .filter(series -> series.metric() == Metric.ACTIVITIES)
                .findFirst();
    }

    /** Whether the holder's own leaked Activities are what keeps the objects. */
    public boolean isKeptByActivities() {
        return activities().filter(series -> series.process().equals(holder())).isPresent();
    }

    public Optional<Registry> registry() {
        String name = subject();
        return kind() == Kind.REGISTRY_GROWTH && name != null
                ? Optional.ofNullable(Registries.named(name))
                : Optional.empty();
    }

    /** What to do about it. */
    public String advice() {
        if (isKeptByActivities()) {
            return Advice.ofActivities(holder());
        }
        return registry().map(Registry::advice).orElseGet(() -> Advice.of(kind(), holder(), culprit(), null))
                + activities()
                        .map(
                                series -> " Activities of " + series.process()
                                        + " leak along with them, so look first at what an Activity registers and does not take back when it is destroyed.")
                        .orElse("");
    }

    /** As a finding with no forecast, for a test that sees the leak only once. */
    public Finding finding(String id, String device, String summary, Instant at) {
        Rate rate = rise.rate();
        return new Finding(
                id,
                device,
                Finding.State.OPEN,
                kind(),
                severity(),
                holder(),
                culprit(),
                subject(),
                rise.now(),
                rate == null ? null : rate.perHour(),
                null,
                null,
                null,
                summary,
                advice(),
                List.of(),
                null,
                allSeries(),
                0,
                at,
                at,
                at,
                null);
    }

    Leak as(Kind other) {
        return with(other, identity.sender(), subject(), identity.series());
    }

    Leak by(@Nullable String culprit, @Nullable Integer uid) {
        return with(kind(), Sender.of(culprit, uid, true), subject(), identity.series());
    }

    Leak about(@Nullable String subject) {
        return with(kind(), identity.sender(), subject, identity.series());
    }

    Leak shownIn(SeriesKey detail) {
        return with(
                kind(),
                identity.sender(),
                subject(),
                Stream.concat(identity.series().stream(), Stream.of(detail)).toList());
    }

    Leak within(List<SeriesKey> wider) {
        return new Leak(
                identity,
                rise,
                Stream.concat(totals.stream(), wider.stream()).distinct().toList());
    }

    private Leak with(Kind kind, Sender sender, @Nullable String subject, List<SeriesKey> series) {
        return new Leak(new LeakIdentity(kind, holder(), sender, subject, null, null, series), rise, totals);
    }
}
