package dev.binderwatch.view;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.status.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Findings and verdicts of a fleet, stated outright. */
public final class Leaks {
    private Leaks() {}

    /** A warning of proxies in system_server. */
    public static Finding of(String device, String culprit, String subject, double secondsToLimit) {
        return of(Kind.PROXY_GROWTH, Severity.WARNING, device, culprit, subject, secondsToLimit, null);
    }

    static Finding of(
            Kind kind,
            Severity severity,
            String device,
            String culprit,
            String subject,
            Double secondsToLimit,
            String causeId) {
        Instant opened = Instant.EPOCH.plusSeconds(device.length());
        return new Finding(
                kind + " " + device + " " + culprit + " " + subject,
                device,
                Finding.State.OPEN,
                kind,
                severity,
                "system_server",
                culprit,
                subject,
                1_000,
                100.0,
                6_000,
                secondsToLimit,
                Resource.UID_PROXIES,
                "It leaks.",
                "Mend it.",
                List.of(),
                causeId,
                List.of(),
                0,
                opened,
                opened,
                opened,
                null);
    }

    /** Each device with a finding fails. */
    public static Verdict verdict(List<Finding> findings, Verdict.Device... others) {
        Stream<Verdict.Device> failed =
                findings.stream().map(Finding::device).distinct().map(serial -> device(serial, Verdict.Outcome.FAIL));
        return new Verdict(
                Verdict.Outcome.FAIL,
                "They leak.",
                Severity.WARNING,
                Stream.concat(failed, Stream.of(others)).toList());
    }

    static Verdict.Device device(String serial, Verdict.Outcome outcome) {
        return new Verdict.Device(serial, outcome, "So it is.", List.of());
    }
}
