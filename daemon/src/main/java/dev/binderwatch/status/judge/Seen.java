package dev.binderwatch.status.judge;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Story;
import dev.binderwatch.finding.Undecided;
import dev.binderwatch.status.Cover;
import dev.binderwatch.status.UnreadSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a run, a repeated scenario or some files showed of one device. {@link VerdictJudge} decides what that is worth. */
public final class Seen {
    final String serial;
    final Basis basis;
    final List<Finding> findings;
    final String readings;
    final List<String> doubts = new ArrayList<>();
    final List<String> notes = new ArrayList<>();
    final List<Finding> ignored = new ArrayList<>();
    List<Cover> coverage = List.of();
    List<UnreadSource> notCovered = List.of();
    final List<Undecided> undecided = new ArrayList<>();

    @Nullable
    Double detectable;

    /**
     * Findings of other devices are left out.
     *
     * @param readings how much was read, such as {@code 120 samples}
     */
    public Seen(String serial, Basis basis, List<Finding> findings, String readings) {
        this.serial = serial;
        this.basis = basis;
        this.findings = Story.ordered(findings).stream()
                .filter(finding -> finding.device().equals(serial))
                .toList();
        this.readings = readings;
    }

    /** Adds a reason why the device cannot pass, in whole sentences. Null adds none. */
    public Seen doubt(@Nullable String sentences) {
        Optional.ofNullable(sentences).ifPresent(doubts::add);
        return this;
    }

    /** Adds limits of the result that do not block a pass, in whole sentences. */
    public Seen notes(List<String> sentences) {
        notes.addAll(sentences);
        return this;
    }

    /** Adds findings that ignore rules hid. */
    public Seen ignored(List<Finding> hidden) {
        ignored.addAll(hidden);
        return this;
    }

    public Seen coverage(List<Cover> covers, List<UnreadSource> unread) {
        coverage = covers;
        notCovered = unread;
        return this;
    }

    /** Adds rises that it is too early to call. */
    public Seen undecided(List<Undecided> rises) {
        undecided.addAll(rises);
        undecided.sort(Comparator.comparingDouble(Undecided::secondsNeeded).reversed());

        return this;
    }

    /** The smallest leak that would have shown, in the unit of the {@link Basis}. */
    public Seen detectable(@Nullable Double rate) {
        detectable = rate;
        return this;
    }

    /** The readings ended early. That is then the one doubt, since having too few of them follows from it. */
    public Seen cutShort(String sentences) {
        doubts.clear();
        return detectable(null).doubt(sentences);
    }
}
