package dev.binderwatch.finding;

/** How bad a finding is, mildest first. */
public enum Severity {
    /** Real, but small or not yet sustained. */
    INFO,
    /** Sustained growth, or a large pile. */
    WARNING,
    /** A limit is near or was hit. */
    CRITICAL;

    public boolean reaches(Severity other) {
        return compareTo(other) >= 0;
    }

    public Severity max(Severity other) {
        return reaches(other) ? this : other;
    }
}
