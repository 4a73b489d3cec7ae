package dev.binderwatch.detect.cases;

import static java.util.Objects.requireNonNullElseGet;

import dev.binderwatch.counter.Abilities;
import dev.binderwatch.counter.Advice;
import dev.binderwatch.detect.blame.Forecast;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.leak.Exemptions.Excuse;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.TableUse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shows a ledger to the user: its cases as findings, without the ignored ones, and each change only once. */
public final class Publisher {
    private final String device;

    private final Rules rules;
    private final Ledger ledger;

    private final Identities identities;
    /** The form in which each finding was last handed out. It alone has the evidence and the tests. */
    private final Map<String, Finding> published = new HashMap<>();

    private Instant publishedAt = Instant.EPOCH;

    public Publisher(String device, Rules rules, Ledger ledger, Identities identities, List<Finding> published) {
        this.device = device;
        this.rules = rules;
        this.ledger = ledger;
        this.identities = identities;
        published.forEach(this::remember);
    }

    /** Takes a finding as the one that was last handed out. */
    public void remember(Finding finding) {
        published.put(finding.id(), finding);
    }

    /** Takes history's findings as handed out. An open one that history lacks counts as not handed out. */
    public void alignWith(List<Finding> stored) {
        published.values().removeIf(finding -> finding.state() == Finding.State.OPEN);
        stored.forEach(this::remember);
    }

    /** Returns the findings that have opened or changed since the last call. */
    public List<Finding> publish(Instant at) {
        publishedAt = at;
        List<Finding> changed = new ArrayList<>();
        CaseExemptions exemptions = exemptions();
        for (Case leak : ledger.cases()) {
            Finding before = published.get(leak.id());
            Finding now = next(exemptions.asTold(leak), exemptions.of(leak), before, at);
            if (now != null && !now.equals(before)) {
                remember(now);
                changed.add(now);
            }
        }
        if (published.size() > ledger.cases().size()) {
            Set<String> kept = ledger.cases().stream().map(Case::id).collect(Collectors.toSet());
            published.keySet().retainAll(kept);
        }
        return changed;
    }

    private CaseExemptions exemptions() {
        return new CaseExemptions(ledger, rules, identities, publishedAt);
    }

    private @Nullable Finding next(Case leak, Excuse excuse, @Nullable Finding before, Instant at) {
        if (before == null) {
            // What an earlier run did not report, such as a leak that it ignored, is not this run's either.
            return excuse.ignored() || !leak.severities().seenInRun() ? null : told(leak, excuse, List.of(), at);
        }
        boolean wasOpen = before.state() == Finding.State.OPEN;
        if (excuse.ignored()) {
            // The rules have changed since it was handed out, and it no longer counts for this run.
            Finding closed = wasOpen ? before.resolved(at) : before;
            return leak.severities().seenInRun() ? closed.withRunSeverity(Severity.INFO) : closed;
        }
        if (leak.measurement().what().isEmpty()) {
            return wasOpen && !leak.isOpen() ? before.resolved(at) : before;
        }
        boolean judgedAsBefore = Objects.equals(excuse.known(), before.known())
                && before.runSeverity().reaches(leak.severities().inRun());
        if (!wasOpen
                && leak.stage() instanceof Stage.Resolved
                && (judgedAsBefore || !leak.severities().seenInRun())) {
            return before;
        }
        Finding now = told(leak, excuse, before.evidence(), before.updatedAt()).withTests(before.tests());
        return now.equals(before) ? before : now.withUpdate(at);
    }

    /** Those that have been handed out, the oldest first. */
    public List<Finding> findings() {
        return ledger.cases().stream()
                .flatMap(leak -> Stream.ofNullable(published.get(leak.id())))
                .toList();
    }

    public List<Finding> openFindings() {
        return shown().flatMap(leak -> Stream.ofNullable(published.get(leak.id())))
                .toList();
    }

    /** When the first of the leaks into this table will fill it; null if none is shown to. */
    public @Nullable Double secondsToFill(TableUse table) {
        return shown().filter(leak -> {
                    Forecast forecast = leak.measurement().forecast();
                    return leak.severity() != Severity.INFO && forecast != null && forecast.isFor(table);
                })
                .flatMap(leak -> Stream.ofNullable(leak.secondsToLimit()))
                .min(Double::compare)
                .orElse(null);
    }

    /** The rises that keep a run from passing: these without the excused ones, and what an excused leak leaves of a total. */
    public List<Undecided> unexcused(List<Undecided> rises, Observation last) {
        CaseExemptions exemptions = exemptions();
        return Stream.concat(
                        rises.stream().filter(rise -> !exemptions.excuses(rise, last.now())),
                        exemptions.remainders(last))
                .toList();
    }

    /** The findings of this run that ignore rules hide, from a warning up. */
    public List<Finding> ignored() {
        CaseExemptions exemptions = exemptions();
        return ledger.cases().stream()
                .filter(leak ->
                        leak.severities().seenInRun() && exemptions.of(leak).ignored())
                .map(leak -> finding(leak, List.of(), leak.sightings().lastAt()))
                .filter(finding -> finding.fails(Severity.WARNING))
                .toList();
    }

    /** The fastest leak that could hide behind an ignored or a known one, in objects an hour; 0 if none can. */
    public double maskedPerHour() {
        return exemptions().maskedPerHour();
    }

    private Stream<Case> shown() {
        return ledger.open().filter(leak -> {
            Finding shown = published.get(leak.id());
            return shown != null && shown.state() == Finding.State.OPEN;
        });
    }

    /** The finding with the next steps on this phone, and with its standing if it is a known issue. */
    private Finding told(Case leak, Excuse excuse, List<String> evidence, Instant updatedAt) {
        return excuse.told(Advice.forPhone(finding(leak, evidence, updatedAt), Abilities.of(identities.build())));
    }

    private Finding finding(Case leak, List<String> evidence, Instant updatedAt) {
        LeakIdentity identity = leak.identity();
        Measurement measured = leak.measurement();
        Severities severities = leak.severities();
        boolean disproved = leak.stage() instanceof Stage.Withdrawn;
        // A leak that an earlier run proved is never withdrawn; the run whose warning was wrong just does not count it.
        boolean withdrawn = disproved && severities.proof() == Severities.Proof.NONE;
        return new Finding(
                        leak.id(),
                        device,
                        leak.isOpen() ? Finding.State.OPEN : Finding.State.RESOLVED,
                        identity.kind(),
                        severities.highest(),
                        identity.holder(),
                        leak.culprit(),
                        identity.subject(),
                        leak.isOpen() ? leak.present().value() : measured.value(),
                        leak.present().ratePerHour(),
                        measured.forecast() == null
                                ? null
                                : Integer.valueOf(measured.forecast().limit()),
                        leak.secondsToLimit(),
                        leak.resource(),
                        Summary.of(leak),
                        requireNonNullElseGet(
                                measured.advice(),
                                () -> Advice.of(identity.kind(), identity.holder(), leak.culprit(), leak.resource())),
                        evidence,
                        leak.cause() == null ? null : leak.cause().id(),
                        identity.series(),
                        leak.sightings().openedSeconds(),
                        leak.sightings().openedAt(),
                        updatedAt,
                        leak.sightings().lastAt(),
                        leak.stage() instanceof Stage.Closed closed ? closed.at() : null,
                        disproved && !withdrawn ? Severity.INFO : severities.inRun(),
                        withdrawn,
                        null,
                        null)
                .withHistory(leak.history());
    }
}
