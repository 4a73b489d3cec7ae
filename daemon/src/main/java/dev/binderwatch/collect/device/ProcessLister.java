package dev.binderwatch.collect.device;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.parse.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists processes with the first form of {@code ps} that the device understands. */
public final class ProcessLister {
    /** toybox, then older toybox and busybox, then toolbox, which takes any argument for a name to look for. */
    private static final List<String> FORMS = List.of("ps -A -w -o PID,PPID,UID,NAME", "ps -A", "ps");

    private @Nullable String form;

    public void reset() {
        form = null;
    }

    public void collect(Visit visit) throws CollectionFailure {
        CollectionFailure last = null;
        for (String candidate : form != null ? List.of(form) : FORMS) {
            try {
                visit.read("ps", candidate, Source.PROCESSES);
                form = candidate;
                return;
            } catch (CollectionFailure e) {
                if (e.kind() == CollectionFailure.Cause.DISCONNECTED || e.kind() == CollectionFailure.Cause.OVERRAN) {
                    throw e;
                }
                last = e;
            }
        }
        form = null;
        throw requireNonNull(last);
    }
}
