package dev.binderwatch.collect.device;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.snapshot.Snapshot;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells whether Android is still starting. adbd answers long before the services do. */
public final class BootWatch {
    /** A first boot after an update takes minutes. A device that is not up by now is broken, and is not excused. */
    private static final double LONGEST_BOOT_SECONDS = 600;

    /** The sources that have had their turn in this boot. */
    private final Set<String> asked = new HashSet<>();

    private @Nullable String bootId;
    private double uptime;
    private boolean booting = true;

    public boolean booting() {
        return booting;
    }

    /** Looks at the start of a poll, when only the device's clock has been read. */
    public void check(Visit visit) {
        Snapshot clock = visit.snapshot();
        double now = requireNonNull(clock.uptimeSeconds());
        if (now < uptime || !Objects.equals(bootId, clock.bootId())) {
            booting = true;
            asked.clear();
        }
        bootId = clock.bootId();
        uptime = now;
        booting = booting && now < LONGEST_BOOT_SECONDS && !completed(visit);
    }

    private static boolean completed(Visit visit) {
        try {
            return visit.run("boot", "getprop sys.boot_completed")
                    .text()
                    .strip()
                    .equals("1");
        } catch (CollectionFailure e) {
            return false; // The reads that follow report a device that does not answer.
        }
    }

    /** Once every source has worked in this boot, it is over as far as it matters here, whatever the property says. */
    public void endPoll(List<SourceRead> reads) {
        boolean allWork = true;
        for (SourceRead read : reads) {
            if (read.process() == null) {
                if (read.outcome() != Outcome.WAITING || read.everyRounds() == 0) {
                    asked.add(read.source());
                }
                allWork &= read.outcome() != Outcome.FAILED && asked.contains(read.source());
            }
        }
        booting &= !allWork;
    }
}
