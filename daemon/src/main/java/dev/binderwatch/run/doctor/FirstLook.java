package dev.binderwatch.run.doctor;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.detect.detectors.CrashDetector;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.run.Doctor;
import dev.binderwatch.run.tests.ProofCommand;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProxyCounts;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.Uids;
import dev.binderwatch.status.Event;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What stands out in the one poll that {@code doctor} takes, and what to run next. One poll shows no growth, so these
 * are leads and not findings.
 *
 * @param standsOut whole sentences, the gravest first
 * @param suspect the app that the first of them to name one is about
 * @param holder the app's process, if the objects pile up there and not in system_server
 */
public record FirstLook(
        List<String> standsOut,
        @Nullable String suspect,
        @Nullable String holder) {
    /** A table stands out from this share of its limit. */
    private static final double FULL = 1 / 3.0;

    /** The caps on alarms, receivers and the like are small, and healthy apps come closer to them. */
    private static final double FULL_CAP = 0.5;

    private record Lead(String sentence, @Nullable String app, String holder) {}

    public static FirstLook at(String serial, Snapshot snapshot, Config config) {
        Diagnosis diagnosis = new Diagnosis(serial, config.findingRules());
        Diagnosis.Result result = diagnosis.observe(snapshot, Instant.now());
        List<Finding> findings = diagnosis.conclude(Instant.now()).stream()
                .filter(finding -> finding.severity().reaches(Severity.WARNING) && finding.causeId() == null)
                .toList();
        List<Lead> leads = new ArrayList<>();
        findings.forEach(finding -> leads.add(new Lead(finding.summary(), finding.culprit(), finding.holder())));
        result.headrooms().stream()
                .filter(table -> isFull(table) && findings.stream().noneMatch(finding -> tells(finding, table)))
                .sorted(Comparator.comparingDouble(table -> -(double) table.used() / table.limit()))
                .forEach(table -> leads.add(fullTable(table, snapshot)));
        result.events().stream()
                .map(Event::text)
                .filter(text -> text.startsWith(CrashDetector.BEFORE_RUN))
                .distinct()
                .map(text -> "Earlier: " + text.substring(CrashDetector.BEFORE_RUN.length()))
                .forEach(text -> leads.add(new Lead(text, packageIn(text, snapshot), ProcessInfo.SYSTEM_SERVER)));
        Optional<Lead> named = leads.stream()
                .filter(lead -> lead.app() != null || !lead.holder().equals(ProcessInfo.SYSTEM_SERVER))
                .findFirst();
        return new FirstLook(
                leads.stream().map(lead -> Printable.line(lead.sentence())).toList(),
                named.map(lead -> requireNonNullElse(lead.app(), lead.holder())).orElse(null),
                named.map(Lead::holder)
                        .filter(holder -> !holder.equals(ProcessInfo.SYSTEM_SERVER))
                        .orElse(null));
    }

    /** A buffer can be full for a moment, and healthy processes use a third of their descriptors. */
    private static boolean isFull(Headroom table) {
        boolean cap = table.resource().isPerSender() && table.resource() != Resource.UID_PROXIES;
        return table.used() >= (cap ? FULL_CAP : FULL) * table.limit()
                && !table.resource().isBuffer()
                && table.resource() != Resource.DESCRIPTORS;
    }

    private static boolean tells(Finding finding, Headroom table) {
        return finding.resource() == table.resource()
                && (table.process().equals(finding.holder()) || table.process().equals(finding.culprit()));
    }

    private static Lead fullTable(Headroom table, Snapshot snapshot) {
        String app = table.resource() == Resource.UID_PROXIES ? sender(table.used(), snapshot) : table.process();
        String sentence = requireNonNullElse(app, "One app") + " is at " + Units.number(table.used()) + " of "
                + Units.number(table.limit()) + ", " + table.resource().title() + ".";
        return table.resource().isPerSender()
                ? new Lead(sentence, app, ProcessInfo.SYSTEM_SERVER)
                : new Lead(sentence, null, table.process());
    }

    /** The app of which system_server holds so many proxies, or its uid if several apps share that. */
    private static @Nullable String sender(int proxies, Snapshot snapshot) {
        ProxyCounts counts = snapshot.proxies();
        return counts == null
                ? null
                : counts.byUid().entrySet().stream()
                        .filter(row -> row.getValue().count() == proxies)
                        .map(row -> row.getValue().packages().size() == 1
                                ? row.getValue().packages().get(0)
                                : Uids.unnamed(row.getKey()))
                        .findFirst()
                        .orElse(null);
    }

    /** The app that an earlier incident is about, if its sentence names one. */
    private static @Nullable String packageIn(String sentence, Snapshot snapshot) {
        return snapshot.incidents().stream()
                .flatMap(incident ->
                        Stream.concat(incident.details().apps().stream(), Stream.ofNullable(incident.subject())))
                .filter(sentence::contains)
                .findFirst()
                .orElse(null);
    }

    /** The commands to go on with. {@code options} choose the device as the user did. */
    public List<Doctor.NextStep> nextSteps(List<String> options) {
        List<String> repeat = new ArrayList<>(List.of("binderwatch", "repeat"));
        repeat.addAll(options);
        if (holder != null && !options.contains(holder)) {
            repeat.addAll(List.of("--watch", holder));
        }
        // A trace of calls can only explain what the app has left in system_server.
        boolean traceCalls = suspect != null && holder == null;
        repeat.addAll(traceCalls ? List.of("--calls", "--manual") : List.of("--manual"));
        List<String> run = new ArrayList<>(List.of("binderwatch", "run"));
        run.addAll(options);
        run.addAll(List.of("--duration", "2h", "--fail-on", "warning", "--report", "soak.html"));
        Doctor.NextStep byHand = new Doctor.NextStep(
                suspect == null
                        ? "To check one action of an app, repeat it by hand"
                        : "To find what leaks in " + Printable.line(suspect)
                                + ", repeat the action that you suspect by hand",
                ProofCommand.shellLine(repeat));
        return suspect != null
                ? List.of(byHand)
                : List.of(
                        byHand,
                        new Doctor.NextStep("To watch the device while your tests run", ProofCommand.shellLine(run)));
    }
}
