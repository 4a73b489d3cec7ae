package dev.binderwatch.detect.cases;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Software;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.LeakHistory.Fix;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.LeakIdentity.Match;
import dev.binderwatch.status.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** Keeps one case for each leak of a device, however many claims speak of it. */
public final class Ledger {
    private static final int MAX_CLOSED = 200;

    /** A leak accounts for a total's rise if it has this share of the total's rate. */
    private static final double ACCOUNTING_PACE = 0.25;

    private final String device;
    private final Map<String, Case> cases = new LinkedHashMap<>();
    private int idsGiven;

    /** On the device's timeline; null until the run's first snapshot. */
    private @Nullable Double runBegan;

    private Software software;

    public Ledger(String device) {
        this(device, List.of(), 0, 0.0, Software.UNKNOWN);
    }

    public Ledger(String device, List<Case> saved, int idsGiven, @Nullable Double runBegan, Software software) {
        this.device = device;
        this.software = software;
        this.idsGiven = idsGiven;
        this.runBegan = runBegan;
        saved.forEach(this::put);
    }

    /** The oldest first. */
    public Collection<Case> cases() {
        return Collections.unmodifiableCollection(cases.values());
    }

    public int idsGiven() {
        return idsGiven;
    }

    public @Nullable Double runBegan() {
        return runBegan;
    }

    public Software software() {
        return software;
    }

    Stream<Case> open() {
        return cases.values().stream().filter(Case::isOpen);
    }

    @Nullable
    Case causeOf(Case leak) {
        return Causes.causeOf(leak, cases);
    }

    /** Takes one poll's claims, and follows the other cases. Returns the kills, flashes and updates that the poll showed. */
    public List<Event> enter(List<Claim> claims, Observation poll, Instant at) {
        if (runBegan == null && poll.snapshot().uptimeSeconds() != null) {
            runBegan = poll.now();
        }
        Map<String, Case> before = Map.copyOf(cases);
        Map<String, Deaths.Death> deaths = takeDeaths(poll, at);
        List<Event> events = takeSoftware(poll, at);
        Set<String> claimed = takeAll(claims, poll, at);
        cases.replaceAll(
                (id, leak) -> claimed.contains(id) ? leak : Lifecycle.unclaimed(leak, poll, standsAlone(leak), at));
        withdrawConsequences(claimed, at);
        cases.replaceAll((id, leak) -> Following.updated(leak, poll));
        // Causes go first, because a consequence is fixed when its cause is.
        cases.replaceAll((id, leak) -> leak.cause() == null ? Lifecycle.verified(leak, null, poll, at) : leak);
        cases.replaceAll((id, leak) -> leak.cause() == null ? leak : Lifecycle.verified(leak, causeOf(leak), poll, at));
        Causes.relate(cases, poll.identities());
        cases.replaceAll((id, leak) -> Lifecycle.closedIfEmptied(leak, at));
        countCrashesForCauses();
        cases.values().stream()
                .filter(leak -> leak.cause() == null)
                .flatMap(leak -> Stream.ofNullable(Kills.describe(before.get(leak.id()), leak, deaths.get(leak.id()))))
                .distinct()
                .forEach(text -> events.add(new Event(device, Event.Type.KILL, at, poll.now(), text)));
        forgetOldest();
        return events;
    }

    /** Deaths come before the claims, which would take the new process for the old one. */
    private Map<String, Deaths.Death> takeDeaths(Observation poll, Instant at) {
        Map<String, Deaths.Death> deaths = new HashMap<>();
        cases.replaceAll((id, leak) -> {
            Deaths.Death death = Lifecycle.isGoingOn(leak) ? Deaths.thatEnded(leak, poll) : null;
            if (death == null) {
                return leak;
            }
            deaths.put(id, death);
            return Lifecycle.died(leak, death, at);
        });
        // A hint is too small for its own fall to show a death, so it goes by its cause's.
        cases.replaceAll((id, leak) -> {
            Deaths.Death ofCause =
                    leak.cause() == null ? null : deaths.get(leak.cause().id());
            return ofCause != null && leak.isHint() && !leak.hasEnded()
                    ? Lifecycle.died(leak, new Deaths.Death(ofCause.words(), false), at)
                    : leak;
        });
        return deaths;
    }

    private List<Event> takeSoftware(Observation poll, Instant at) {
        Software before = software;
        software = before.after(poll.snapshot());
        List<Event> events = new ArrayList<>();
        String build = software.build();
        if (build != null && before.isOtherBuild(build)) {
            String text = "The device was flashed: " + before.build() + " became " + build + ".";
            events.add(new Event(device, Event.Type.FLASH, at, poll.now(), text));
            cases.replaceAll((id, leak) -> Lifecycle.softwareChanged(leak, build, "the device was flashed", at));
        } else if (poll.snapshot().packages() != null) {
            for (String app : software.updatedSince(before)) {
                String text = app + " was updated: version " + before.versionOf(app) + " became "
                        + software.versionOf(app) + ".";
                events.add(new Event(device, Event.Type.APP_UPDATE, at, poll.now(), text));
                String version = app + " version " + software.versionOf(app);
                cases.replaceAll((id, leak) ->
                        leak.involves(app) ? Lifecycle.softwareChanged(leak, version, app + " was updated", at) : leak);
            }
        }
        return events;
    }

    private void countCrashesForCauses() {
        for (Case crash : open().filter(leak -> leak.kind() == Kind.CRASH).toList()) {
            Case cause = causeOf(crash);
            if (cause != null) {
                put(cause.with(cause.past()
                        .with(cause.past().crashes().including(crash.past().crashes()))));
            }
        }
    }

    /** Returns the ids of the cases that were claimed. */
    private Set<String> takeAll(List<Claim> claims, Observation poll, Instant at) {
        Set<String> claimed = new HashSet<>();
        for (Claim claim : claims) {
            Case leak = take(claim, claimed, poll, at);
            if (leak != null) {
                put(leak);
                claimed.add(leak.id());
            }
        }
        return claimed;
    }

    /** The case as the claim leaves it; null if the claim says nothing new. */
    private @Nullable Case take(Claim claim, Set<String> claimed, Observation poll, Instant at) {
        LeakIdentity told = claim.identity();
        Case leak = find(cases.values().stream(), told, poll.identities()).orElse(null);
        boolean inRun =
                (leak != null && leak.severities().seenInRun()) || StaleClaims.roseSince(runBeganOr(poll), claim, poll);
        if (!inRun || isRemnant(claim, told)) {
            return null;
        }
        if (leak == null) {
            return isAccountedFor(claim, told)
                    ? null
                    : recorded(Lifecycle.opened(newId(claim), claim, poll, at), claim, poll, at);
        }
        return Lifecycle.heeds(leak, claim, poll.now()) && StaleClaims.isOfThisLife(claim, leak, poll)
                ? recorded(Lifecycle.claimed(leak, claim, poll, claimed.contains(leak.id()), at), claim, poll, at)
                : null;
    }

    /** Notes the software that a claim was made on, and a crash that it reports. */
    private Case recorded(Case leak, Claim claim, Observation poll, Instant at) {
        Past past = leak.past();
        if (claim.kind == Kind.CRASH) {
            past = past.with(past.crashes().reported(claim, poll.now(), at));
            if (past.crashes().total() == leak.past().crashes().total()) {
                return leak.with(past); // Another copy of an earlier report says nothing of the present software.
            }
        }
        boolean warns = claim.severity != Severity.INFO;
        if (warns && past.fixCheck() != null) {
            past = past.with(past.fixCheck().found(Fix.STILL_THERE));
        }
        Double toShow = warns ? Double.valueOf(FixCheck.secondsToShow(claim, poll, runBeganOr(poll))) : null;
        return leak.with(past.seenIn(software.build(), software.versionOf(leak.app()), toShow));
    }

    private double runBeganOr(Observation poll) {
        return runBegan != null ? runBegan : poll.now();
    }

    private static Optional<Case> find(Stream<Case> among, LeakIdentity told, Identities identities) {
        return among.filter(leak -> {
                    Match match = leak.identity().match(told, identities);
                    return match == Match.SAME || (match == Match.LIKELY && leak.isOpen());
                })
                .min(Comparator.comparing(
                                (Case leak) -> !leak.identity().sender().isKnown())
                        .thenComparing(leak -> leak.kind() != told.kind()));
    }

    /** The dead objects of one unnamed process get no finding if the holder already has one for dead objects. */
    private boolean isRemnant(Claim claim, LeakIdentity told) {
        return claim.severity == Severity.INFO
                && claim.ratePerHour == null
                && open().anyMatch(leak -> told.isOneLifeOf(leak.identity()));
    }

    /** A growing total gets no finding of its own while a leak that it includes is as severe, and fast enough. */
    private boolean isAccountedFor(Claim claim, LeakIdentity told) {
        return open().anyMatch(leak -> told.isTotalOver(leak.identity())
                && leak.severities().seenInRun()
                && leak.severities().inRun().reaches(claim.severity)
                && (!leak.severities().byBaselinesOnly() || claim.restsOnBaselines || claim.severity == Severity.INFO)
                && (claim.ratePerHour == null
                        || leak.measurement().rateOrZero() >= claim.ratePerHour * ACCOUNTING_PACE));
    }

    private String newId(Claim claim) {
        String id;
        do {
            CRC32 hash = new CRC32();
            hash.update(
                    (device + claim.kind + claim.holder + claim.culprit + claim.subject + idsGiven++).getBytes(UTF_8));
            id = HexFormat.of().toHexDigits((int) hash.getValue());
        } while (cases.containsKey(id));
        return id;
    }

    /** Whether its own counter can withdraw a case. A consequence of a warning is withdrawn only with that warning. */
    private boolean standsAlone(Case leak) {
        Case cause = causeOf(leak);
        return cause == null || cause.severity() == Severity.INFO || cause.stage() instanceof Stage.Withdrawn;
    }

    /** A consequence that is still being claimed goes on by itself. */
    private void withdrawConsequences(Set<String> claimed, Instant at) {
        cases.replaceAll((id, leak) -> {
            Case cause = causeOf(leak);
            return cause != null && cause.stage() instanceof Stage.Withdrawn && !claimed.contains(id)
                    ? Lifecycle.causeWithdrawn(leak, cause, at)
                    : leak;
        });
    }

    private void forgetOldest() {
        List<Case> closed =
                cases.values().stream().filter(leak -> !leak.isOpen()).toList();
        closed.subList(0, Math.max(0, closed.size() - MAX_CLOSED)).forEach(leak -> cases.remove(leak.id()));
    }

    public void beginRun() {
        runBegan = null;
        cases.replaceAll((id, leak) -> leak.with(leak.severities().inNextRun()));
    }

    public void rebooted() {
        cases.replaceAll((id, leak) -> Lifecycle.rebooted(leak));
    }

    /** Ends a series of saved snapshots with its last poll, and drops the hints that came to nothing. */
    public void conclude(List<Claim> unconfirmed, Observation last, Instant at) {
        takeAll(unconfirmed, last, at);
        cases.replaceAll((id, leak) -> Following.updated(leak, last));
        cases.replaceAll((id, leak) -> Lifecycle.seriesEnded(leak, last, standsAlone(leak), at));
        withdrawConsequences(Set.of(), at);
        cases.replaceAll(
                (id, leak) -> leak.with(leak.past().with(leak.past().crashes().withoutTime())));
        cases.values().removeIf(leak -> Lifecycle.cameToNothing(leak, last));
    }

    /**
     * Makes the cases agree with history. The snapshots that are read again after a restart may have been judged
     * differently, or opened the same leak under another id, above all if another release wrote the history.
     */
    public void adopt(List<Finding> stored, Identities identities) {
        Set<String> storedIds = stored.stream().map(Finding::id).collect(Collectors.toSet());
        for (Finding finding : stored) {
            if (cases.containsKey(finding.id())) {
                cases.computeIfPresent(finding.id(), (id, leak) -> leak.alignedWith(finding));
            } else if (finding.state() == Finding.State.OPEN) {
                Case restored = Case.restored(finding);
                find(open().filter(leak -> !storedIds.contains(leak.id())), restored.identity(), identities)
                        .ifPresentOrElse(twin -> rename(twin, finding), () -> put(restored));
            }
        }
        idsGiven = Math.max(idsGiven, stored.size());
    }

    /** Gives a case to an open finding that was made elsewhere, unless it has one. */
    public void include(Finding finding) {
        if (finding.state() == Finding.State.OPEN && !cases.containsKey(finding.id())) {
            put(Case.restored(finding));
        }
    }

    private void rename(Case twin, Finding stored) {
        cases.remove(twin.id());
        put(twin.alignedWith(stored));
        cases.replaceAll(
                (id, leak) -> leak.follows(twin) ? leak.following(new Case.Cause(stored.id(), twin.culprit())) : leak);
    }

    private void put(Case leak) {
        cases.put(leak.id(), leak);
    }
}
