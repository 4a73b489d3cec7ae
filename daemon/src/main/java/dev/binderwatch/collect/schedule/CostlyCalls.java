package dev.binderwatch.collect.schedule;

import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Attention;
import java.util.Arrays;
import java.util.List;

/**
 * Rations the calls that force a collection or thaw cached apps: meminfo and binder-proxies. While the trace counters
 * watch the device and nothing is suspected, an hour has at most 8 of the first, 6 of the second, and 6 that come early.
 */
public final class CostlyCalls {
    /** At the default interval. Cadences are multiples of the interval, so a shorter one scales the ration with it. */
    private static final int POLLS_AN_HOUR = 120;

    private static final int MEMINFO_CALLS = 8;
    private static final int PROXIES_CALLS = 6;
    private static final int EARLY_CALLS = 6;

    /** For how many polls a suspicion still counts after it has ended, so that the cadence does not flap. */
    private static final int SUSPECT_POLLS = 20;

    private final Config config;
    private final int[] earlyCalls = new int[POLLS_AN_HOUR];
    private int poll;
    private volatile int suspectPolls;
    private List<String> suspects = List.of();

    /** A suspect lifts the ration while it is new or reaches new highs. One that is level is followed within it. */
    private volatile int closePolls;
    /** While a rise is urgent, the extra reads that the diagnosis asks for are allowed. The cadence stays the same. */
    private volatile int urgentPolls;

    private volatile int processes = 1;
    private volatile boolean countersWork;

    public CostlyCalls(Config config) {
        this.config = config;
    }

    public void countersWork(boolean work) {
        countersWork = work;
    }

    public void watching(int count) {
        processes = Math.max(1, count);
    }

    public void nextPoll(Attention attention) {
        poll = (poll + 1) % POLLS_AN_HOUR;
        earlyCalls[poll] = 0;
        suspectPolls = attention.suspects().isEmpty() ? Math.max(0, suspectPolls - 1) : SUSPECT_POLLS;
        boolean news = !suspects.containsAll(attention.suspects())
                || (attention.urgent() && !attention.suspects().isEmpty());
        suspects = attention.suspects();
        closePolls = news ? SUSPECT_POLLS : Math.max(0, closePolls - 1);
        urgentPolls = attention.urgent() ? SUSPECT_POLLS : Math.max(0, urgentPolls - 1);
    }

    public boolean heldBack(Cadence source) {
        return config.gentle() && unwarranted(source) && suspectPolls == 0 && urgentPolls == 0;
    }

    /** A cadence that the user has set is left alone. */
    public boolean rationed(Cadence source) {
        return countersWork && unwarranted(source) && !config.userSet(source);
    }

    private boolean unwarranted(Cadence source) {
        return closePolls == 0 && (source == Cadence.MEMINFO || source == Cadence.BINDER_PROXIES);
    }

    /** The shortest cadence that keeps the source within its share in every hour. */
    public int rationedPolls(Cadence source) {
        int share = source == Cadence.MEMINFO ? MEMINFO_CALLS : PROXIES_CALLS;
        int reads = share / calls(source);
        return reads > 0 ? POLLS_AN_HOUR / reads : POLLS_AN_HOUR * calls(source) / share;
    }

    public boolean allowsExtra(Cadence source) {
        return !rationed(source) || urgentPolls > 0 || Arrays.stream(earlyCalls).sum() + calls(source) <= EARLY_CALLS;
    }

    /** Notes a read that comes {@code age} polls after the one before. */
    public void made(Cadence source, int age) {
        if (unwarranted(source) && !config.userSet(source) && age < rationedPolls(source)) {
            earlyCalls[poll] += calls(source);
        }
    }

    private int calls(Cadence source) {
        return source == Cadence.MEMINFO ? processes : 1;
    }
}
