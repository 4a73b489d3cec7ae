package dev.binderwatch.detect.detectors;

import dev.binderwatch.detect.blame.Blame;
import dev.binderwatch.detect.blame.Claim;
import dev.binderwatch.detect.readings.BufferUse;
import dev.binderwatch.detect.readings.Observation;
import dev.binderwatch.detect.readings.Track;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.growth.Parameters;
import dev.binderwatch.snapshot.BinderTransactions.OnewayQueue;
import dev.binderwatch.text.Units;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * {@code oneway_backlog}: oneway calls wait for a receiver that is stuck or frozen. A burst can fill the same space for
 * a moment, so a queue counts only once the same call has been seen waiting in it for a while.
 */
public final class OnewayBacklogDetector implements Detector {
    /** The share of the oneway space from which a queue behind a handler counts. Healthy devices have none. */
    private static final double BEHIND_A_HANDLER = 0.2;

    /** Callbacks to a frozen app queue up by design, so those count only from this share. */
    private static final double FOR_A_FROZEN_APP = 0.5;

    /** A queue that has grown in so many reads in a row, and has not moved, is no burst however young it is. */
    private static final int GROWING_READS = 2;

    private Map<SeriesKey, Standing> standing = Map.of();
    private final List<Claim> seenOnce = new ArrayList<>();

    /**
     * A queue since the read at {@code since}, whose newest call still waits.
     *
     * @param first the queue at that read, and {@code last} at the latest
     */
    private record Standing(double since, BufferUse first, BufferUse last, int growingReads) {
        Standing then(BufferUse next, double now) {
            OnewayQueue before = first.queue();
            boolean stands = next.pid() == first.pid()
                    && ((before == null || next.queue() == null)
                            ? next.queuedBytes() >= last.queuedBytes()
                            : next.queue().oldestId() - before.newestId() <= 0);
            return stands
                    ? new Standing(
                            since,
                            first,
                            next,
                            next.queuedBytes() > last.queuedBytes() ? growingReads + 1 : growingReads)
                    : new Standing(now, next, next, 0);
        }

        boolean isStuck(double now) {
            Long age = last.queue() == null ? null : last.queue().oldestAgeMillis();
            return DeadlockDetector.hasStood(now - since, age) || (growingReads >= GROWING_READS && isSameFirstCall());
        }

        private boolean isSameFirstCall() {
            return first.queue() == null
                    || last.queue() == null
                    || first.queue().oldestId() == last.queue().oldestId();
        }
    }

    @Override
    public void inspect(Observation poll, Consumer<Claim> claims) {
        List<BufferUse> buffers = BufferUse.of(poll.snapshot());
        if (buffers == null) {
            return;
        }
        seenOnce.clear();
        Map<SeriesKey, Standing> next = new HashMap<>();
        for (BufferUse use : buffers) {
            SeriesKey key =
                    new SeriesKey(Metric.QUEUED_ONEWAY_BYTES, poll.identities().nameOf(use.pid()), use.context());
            Track track = use.queuedBytes() == 0 || !poll.identities().represents(use.pid())
                    ? null
                    : poll.tracks().get(key);
            Integer limit = poll.limitOf(key);
            if (track == null || limit == null) {
                continue;
            }
            Standing before = standing.get(key);
            Standing queue = before == null ? new Standing(poll.now(), use, use, 0) : before.then(use, poll.now());
            next.put(key, queue);
            double share = (double) use.queuedBytes() / limit;
            boolean mayBeFrozen = use.queue() == null || use.queue().untaken();
            if (queue.isStuck(poll.now()) && share >= (mayBeFrozen ? FOR_A_FROZEN_APP : BEHIND_A_HANDLER)) {
                claims.accept(claim(poll, track, queue));
            } else if (share >= FOR_A_FROZEN_APP) {
                seenOnce.add(claim(poll, track, queue));
            }
        }
        standing = next;
    }

    /** A dump that was taken with half of the space in use was most likely taken because of that. */
    @Override
    public List<Claim> unconfirmed() {
        return List.copyOf(seenOnce);
    }

    private static Claim claim(Observation poll, Track track, Standing standing) {
        OnewayQueue queue = standing.last.queue();
        String sender = queue == null ? null : mainSender(poll, queue);
        String what = queue == null
                ? "Oneway calls wait for " + track.holder() + ", which is stuck or frozen"
                : Units.count(queue.calls(), "oneway call") + (sender == null ? "" : ", mainly from " + sender + ",")
                        + " wait for " + track.holder()
                        + (queue.untaken()
                                ? ", which takes none of them, as when it is frozen"
                                : ", whose handler has not returned from an earlier one");
        Claim claim = Claim.ofLevel(Kind.ONEWAY_BACKLOG, Severity.WARNING, track, what);
        claim.subject = track.key.subject();
        claim.culprit = sender;
        int rise = standing.last.queuedBytes() - standing.first.queuedBytes();
        if (rise > 0 && track.value() > track.before(1) && poll.now() > standing.since) {
            claim.ratePerHour = rise * Parameters.HOUR / (poll.now() - standing.since);
            claim.since = standing.since;
        }
        return claim;
    }

    /** Who sent most of what waits. The call that fails once the space is full is often someone else's. */
    private static @Nullable String mainSender(Observation poll, OnewayQueue queue) {
        return queue.bytesBySender().entrySet().stream()
                .filter(sent -> sent.getValue() >= Blame.MAJORITY * queue.bytes())
                .map(sent -> poll.identities().nameOf(sent.getKey()))
                .findFirst()
                .orElse(null);
    }
}
