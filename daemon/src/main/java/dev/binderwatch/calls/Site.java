package dev.binderwatch.calls;

import dev.binderwatch.finding.CallSite;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** One line that registers, and how many of its calls were undone. {@link Pairing} fills in the latter. */
final class Site {
    final String process;
    final Family family;

    /** One for each stack that leads through the line. */
    final List<Call> stacks = new ArrayList<>();

    /** The undos that can only be this line's. */
    int undone;

    /** Those of them that came from the line's own class. */
    int undoneInClass;

    /** The lines, this one among them, that the dump cannot tell apart as the owner of {@link #sharedUndos}. */
    List<Site> rivals = List.of(this);

    int sharedUndos;

    Site(String process, Family family) {
        this.process = process;
        this.family = family;
    }

    Call call() {
        return stacks.get(0);
    }

    int calls() {
        return Pairing.sum(stacks, Call::count);
    }

    /** The most that this line can have left behind. */
    int open() {
        return calls() - undone;
    }

    /** What this line and its rivals left behind together. */
    int left() {
        return Pairing.sum(rivals, Site::open) - sharedUndos;
    }

    CallSite told() {
        return new CallSite(
                process,
                call().callers().get(0).toString(),
                Objects.toString(call().appFrame(), null),
                call().sdk().name(),
                calls(),
                undone,
                family.undoMethod(),
                sharedUndos);
    }
}
