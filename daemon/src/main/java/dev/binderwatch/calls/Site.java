package dev.binderwatch.calls;

import dev.binderwatch.finding.CallSite;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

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

    /**
     * Where the line is in a helper that several classes use: the one caller whose class is on the stack of no undo,
     * while the classes of the others are.
     */
    Optional<Frame> callerThatNeverUndoes() {
        Set<String> undoing =
                family.undos().stream().flatMap(undo -> undo.classes().stream()).collect(Collectors.toSet());
        List<Frame> callers = stacks.stream()
                .flatMap(stack -> stack.callerOfAuthor().stream())
                .distinct()
                .toList();
        List<Frame> never = callers.stream()
                .filter(caller -> !undoing.contains(caller.outerClass()))
                .toList();
        return callers.size() > 1 && never.size() == 1 ? Optional.of(never.get(0)) : Optional.empty();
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
