package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Allowance;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.GlobalRefs;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The measured size of each watched process's JNI tables, from a thread dump, which stops all its threads. */
public final class GlobalRefsCollector implements Collector {
    private static final int ANDROID_4_3 = 18;
    private static final int ANDROID_10 = 29;
    private static final String TRACES = "/data/anr";
    private static final int POLLS = 25;
    private static final Duration POLL = Duration.ofMillis(200);

    @Override
    public Cadence cadence() {
        return Cadence.GLOBAL_REFS;
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config config) {
        String instead = ", so global references are estimated from meminfo";
        if (profile.sdk() < ANDROID_4_3) {
            return new Obstacle(
                    "Android prints the count from version 4.3" + instead, "A heap dump gives the exact count");
        }
        if (!profile.rooted()) {
            return new Obstacle(
                    "a thread dump needs root" + instead,
                    "Run `adb root` or give --allow su, and give --allow sigquit");
        }
        return config.allows(Allowance.SIGQUIT)
                ? null
                : new Obstacle("thread dumps pause the process and are not allowed" + instead, "Give --allow sigquit");
    }

    @Override
    public boolean needsProcesses() {
        return true;
    }

    @Override
    public boolean perProcess() {
        return true;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        ProcessTable table = visit.snapshot().processes();
        // SIGQUIT kills a native process.
        visit.forEachWatched(process -> table != null && Objects.equals(table.runsJava(process), true), process -> {
            String name = "traces-" + process.pid();
            Dump dump = visit.profile.sdk() >= ANDROID_10
                    ? visit.run(name, visit.profile.asRoot("debuggerd -j " + process.pid()))
                    : signal(visit, name, process.pid());
            GlobalRefs refs = Visit.check(dump, Source.TRACES).globals().get(process.pid());
            if (refs == null) {
                throw Visit.bad(dump, "the thread dump of " + process.name() + " has no globals line");
            }
            visit.keep(dump, Snapshot.builder().globals(process.pid(), refs).build());
        });
    }

    /** The runtime writes the dump in its own time, to a new file or the end of an old one: wait until that is still. */
    private static Dump signal(Visit visit, String name, int pid) throws CollectionFailure {
        List<String> before = listing(visit);
        visit.run("kill", visit.profile.asRoot("kill -3 " + pid));
        List<String> previous = before;
        for (int poll = 0; poll < POLLS; poll++) {
            try {
                Thread.sleep(POLL.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            }
            List<String> now = listing(visit);
            for (String row : now.equals(previous) ? now : List.<String>of()) {
                String file = row.substring(row.lastIndexOf(' ') + 1);
                if (!before.contains(row) && file.startsWith("trace")) {
                    Dump dump =
                            visit.run(name, visit.profile.asRoot("cat " + CommandRunner.quote(TRACES + "/" + file)));
                    if (dump.parse().whole().globals().containsKey(pid)) {
                        return dump;
                    }
                }
            }
            previous = now;
        }
        throw new CollectionFailure(
                CollectionFailure.Cause.OVERRAN, "no thread dump of pid " + pid + " appeared in " + TRACES);
    }

    private static List<String> listing(Visit visit) throws CollectionFailure {
        return visit.run("ls", visit.profile.asRoot("ls -l " + TRACES))
                .text()
                .lines()
                .map(String::strip)
                .toList();
    }
}
