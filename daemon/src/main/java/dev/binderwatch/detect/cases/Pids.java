package dev.binderwatch.detect.cases;

import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.leak.LeakIdentity;
import dev.binderwatch.leak.Sender;
import dev.binderwatch.snapshot.ProcessInfo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The processes on both ends when a leak was last claimed. If the objects go later, these tell whether a death took them.
 *
 * @param sender one process, or all of the app's where only the app is known
 */
public record Pids(@Nullable Integer holder, List<Integer> sender) {
    static final Pids UNKNOWN = new Pids(null, List.of());

    public Pids {
        sender = List.copyOf(sender);
    }

    static Pids of(LeakIdentity leak, Identities identities) {
        return new Pids(identities.pidOf(leak.holder()), senderOf(leak, identities));
    }

    private static List<Integer> senderOf(LeakIdentity leak, Identities identities) {
        Sender sender = leak.sender();
        // The objects of a dead owner outlive it by definition, so its next death explains nothing.
        if (sender.name() == null || leak.kind() == Kind.DEAD_PROXIES) {
            return List.of();
        }
        String name = ProcessInfo.inUserOf(sender.name(), sender.uid());
        Integer process = sender.uid() == null ? identities.pidOf(name) : null;
        return process != null ? List.of(process) : identities.pidsOfApp(name);
    }

    /** The sender's process of that name, or else its app's with the lowest pid; null if none runs. */
    static @Nullable Integer mainSender(LeakIdentity leak, Identities identities) {
        Sender sender = leak.sender();
        Integer named =
                sender.name() == null ? null : identities.pidOf(ProcessInfo.inUserOf(sender.name(), sender.uid()));
        return named != null
                ? named
                : senderOf(leak, identities).stream().findFirst().orElse(null);
    }

    /** With the processes that run now. An end that is not running keeps its last pids. */
    Pids renewed(LeakIdentity leak, Identities identities) {
        Pids now = of(leak, identities);
        return new Pids(now.holder != null ? now.holder : holder, now.sender.isEmpty() ? sender : now.sender);
    }

    boolean holderDied(LeakIdentity leak, Identities identities) {
        Integer now = identities.pidOf(leak.holder());
        return holder != null && (now == null ? identities.isGone(leak.holder()) : !now.equals(holder));
    }

    boolean senderDied(Identities identities) {
        return !sender.stream().allMatch(identities::isAlive);
    }

    boolean allSendersDied(Identities identities) {
        return !sender.isEmpty() && sender.stream().noneMatch(identities::isAlive);
    }

    boolean senderRestarted(LeakIdentity leak, Identities identities) {
        return senderDied(identities) && !sender.containsAll(senderOf(leak, identities));
    }
}
