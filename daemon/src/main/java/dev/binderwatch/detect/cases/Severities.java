package dev.binderwatch.detect.cases;

import dev.binderwatch.finding.Severity;

/**
 * How bad a case has been, ever and in a run, and whether that can still be taken back.
 *
 * @param inRun the highest in the last run that saw it
 * @param seenInRun whether that run is the present one
 * @param byBaselinesOnly whether this run's warning has so far rested on the baselines alone
 */
public record Severities(Severity highest, Severity inRun, boolean seenInRun, Proof proof, boolean byBaselinesOnly) {
    public Severities(Severity highest, Severity inRun, boolean seenInRun, Proof proof) {
        this(highest, inRun, seenInRun, proof, false);
    }

    /** When the case was last shown beyond doubt to be a leak. */
    public enum Proof {
        NONE,
        EARLIER_RUN,
        THIS_RUN
    }

    static final Severities NONE = new Severities(Severity.INFO, Severity.INFO, false, Proof.NONE);

    /** After a claim, which rests on the baselines or does not. */
    Severities claimed(Severity severity, boolean byBaselines) {
        boolean warned = seenInRun && inRun != Severity.INFO;
        boolean only = byBaselines ? !warned || byBaselinesOnly : severity == Severity.INFO && byBaselinesOnly;
        Severities raised = reached(severity);
        return new Severities(raised.highest, raised.inRun, true, raised.proof, only);
    }

    private Severities reached(Severity severity) {
        Severities raised =
                new Severities(highest.max(severity), seenInRun ? inRun.max(severity) : severity, true, proof);
        return severity == Severity.CRITICAL ? raised.proven() : raised;
    }

    /** A warning can no longer be withdrawn. */
    Severities proven() {
        Severity judged = seenInRun ? inRun : highest;
        return judged == Severity.INFO
                ? this
                : new Severities(
                        highest, inRun, seenInRun, seenInRun ? Proof.THIS_RUN : Proof.EARLIER_RUN, byBaselinesOnly);
    }

    /** It led to a crash, which counts for this run only if both were seen in it. */
    Severities crashed(boolean inThisRun) {
        if (inThisRun && seenInRun) {
            return reached(Severity.CRITICAL);
        }
        return new Severities(Severity.CRITICAL, inRun, seenInRun, proof == Proof.NONE ? Proof.EARLIER_RUN : proof);
    }

    Severities atLeast(Severity ever, Severity inLastRun) {
        return new Severities(highest.max(ever), inRun.max(inLastRun), seenInRun, proof, byBaselinesOnly);
    }

    Severities inNextRun() {
        return new Severities(highest, inRun, false, proof == Proof.NONE ? proof : Proof.EARLIER_RUN);
    }

    /** Whether a warning can still be withdrawn. What an earlier run proved cannot, but a later run's own warning about the same leak may be wrong. */
    boolean isProvisional() {
        return highest != Severity.INFO && (proof == Proof.NONE || (proof == Proof.EARLIER_RUN && seenInRun));
    }
}
