package dev.binderwatch.detect.detectors;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * {@code near_limit} for descriptors that cannot be counted. The kernel doubles a process's table when it is full, so
 * a table with room for the whole limit shows that over half of the table has been in use. It also
 * judges a saved list of descriptors that comes without a limit.
 */
public final class DescriptorBoundDetector implements Detector {
    /** The limit up to Android 8. A healthy system_server may use half of that. */
    private static final int OLD_LIMIT = 1_024;

    /** So many descriptors of one kind are worth a look in any process. */
    private static final int MANY_OF_A_KIND = 500;

    private final List<Claim> seenOnce = new ArrayList<>();

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        if (!poll.snapshot().descriptors().isEmpty()) {
            seenOnce.clear();
        }
        poll.snapshot().descriptors().forEach((pid, read) -> {
            String process = poll.identities().nameOf(pid);
            Integer limit = poll.limitOf(SeriesKey.of(Metric.DESCRIPTORS, process));
            Integer table = read.tableSize();
            if (read.open() == null && table != null && limit != null && hasOutgrown(table, read, limit)) {
                claims.accept(claim(process, table, limit));
            }
            String kind = DescriptorAdvice.mainKind(read.byKind());
            if (limit == null
                    && kind != null
                    && read.byKind().getOrDefault(kind, 0) >= MANY_OF_A_KIND
                    && !isGrowing(poll, process)) {
                seenOnce.add(manyOfAKind(process, read, kind));
            }
        });
    }

    private static boolean isGrowing(Observation poll, String process) {
        Track count = poll.tracks().get(Metric.DESCRIPTORS, process);
        return count != null && count.growth() != null;
    }

    /** A saved list such as lsof's gives no limit, so it is judged by its length as a tombstone's list is. */
    @Override
    public List<Claim> unconfirmed() {
        return List.copyOf(seenOnce);
    }

    private static Claim manyOfAKind(String process, Descriptors read, String kind) {
        int leak = requireNonNull(DescriptorAdvice.entry().finding()).from();
        Claim claim = new Claim(
                Kind.DESCRIPTOR_GROWTH,
                requireNonNullElse(read.open(), 0) >= leak ? Severity.WARNING : Severity.INFO,
                process,
                CrashDetector.actor(process) + " has many file descriptors open; "
                        + DescriptorAdvice.share(kind, read.byKind()));
        claim.subject = kind;
        claim.value = read.open();
        claim.advice = DescriptorAdvice.of(kind);
        return claim;
    }

    /** A healthy system_server may use half of the early limit of a debuggable build, so that one must be passed. */
    private static boolean hasOutgrown(int table, Descriptors read, int limit) {
        return table > limit || (read.limit() != null && table >= read.limit());
    }

    private static Claim claim(String process, int table, int limit) {
        boolean mayBeHealthy = process.equals(ProcessInfo.SYSTEM_SERVER) && table <= OLD_LIMIT;
        Claim claim = new Claim(
                Kind.NEAR_LIMIT,
                mayBeHealthy ? Severity.INFO : Severity.WARNING,
                process,
                process + " has had more than " + Units.number(table / 2) + " file descriptors open, and its limit is "
                        + Units.number(limit) + ". How many it has now cannot be read without root");
        claim.resource = Resource.DESCRIPTORS;
        claim.limit = limit;
        return claim;
    }
}
