package dev.binderwatch.collect.sources;

import static dev.binderwatch.collect.CommandRunner.quote;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.dumps.DescriptorsSection;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.snapshot.Uids;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The open file descriptors of each watched process. Any user may read the limit and {@code FDSize}, and on newer
 * kernels the count. Listing them takes root, or {@code run-as} for a debuggable app that is neither platform-signed
 * nor privileged. No code runs in the process.
 */
public final class DescriptorsCollector implements Collector {
    /** A listing with targets costs some 80 bytes a descriptor. Up to this many, each new high is listed. */
    private static final int SHORT_LISTING = 1_024;

    /** A longer one is taken again only after this much growth. */
    private static final double RELIST_FACTOR = 1.05;

    private static final int FIRST_APP_ID = 10_000;

    private final Map<Integer, Integer> countAtLastListing = new HashMap<>();
    /** The processes that may not be listed, each with whether {@code run-as} took the app and was then denied. */
    private final Map<Integer, Boolean> refusedListing = new HashMap<>();

    private final IntPredicate countIsLogged;

    /** {@code countIsLogged} tells by its pid whether the device's log gives a process's count. */
    DescriptorsCollector(IntPredicate countIsLogged) {
        this.countIsLogged = countIsLogged;
    }

    @Override
    public Cadence cadence() {
        return Cadence.DESCRIPTORS;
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
        Set<Integer> alive = visit.processes().byPid().keySet();
        countAtLastListing.keySet().retainAll(alive);
        refusedListing.keySet().retainAll(alive);
        List<ProcessInfo> uncounted = new ArrayList<>();
        visit.forEachWatched(process -> true, process -> {
            if (count(visit, process) == null && !countIsLogged.test(process.pid())) {
                uncounted.add(process);
            }
        });
        if (!uncounted.isEmpty()) {
            throw new CollectionFailure(
                    Cause.UNAVAILABLE,
                    "counting the descriptors of " + uncounted.get(0).name()
                            + (uncounted.size() > 1 ? " and " + (uncounted.size() - 1) + " more" : "")
                            + " is not allowed, so a leak shows only near the limit",
                    uncounted.stream().anyMatch(process -> refusedListing.getOrDefault(process.pid(), false))
                            ? "Run `adb root` or give --allow su: `run-as` may not read a platform-signed or privileged app, even a debuggable one"
                            : "Run `adb root`, give --allow su, or watch a debuggable app that is neither platform-signed nor privileged");
        }
    }

    /** Adds what can be read of the process to the visit. Returns null if that is only a bound. */
    private @Nullable Integer count(Visit visit, ProcessInfo process) throws CollectionFailure {
        int pid = process.pid();
        String proc = "/proc/" + pid;
        String folderSize = "stat -c " + quote(DescriptorsSection.FOLDER_SIZE + "%s") + " " + proc + "/fd";
        Descriptors status = keep(
                visit,
                visit.run("descriptors-" + pid, "cat " + proc + "/status " + proc + "/limits 2>&1; " + folderSize),
                pid);
        if (status == null) {
            throw new CollectionFailure(Cause.UNAVAILABLE, "the shell cannot read " + proc + "/status");
        }
        Integer open = status.open();
        Integer listedAt = countAtLastListing.get(pid);
        if (open == null && listedAt != null) {
            open = list(visit, process, "ls");
        }
        if (listedAt == null || (open != null && open > listedAt * (open <= SHORT_LISTING ? 1 : RELIST_FACTOR))) {
            Integer listed = list(visit, process, "ls -l");
            open = open != null ? open : listed;
            if (open != null && listed != null) {
                countAtLastListing.put(pid, open);
            }
        }
        return open;
    }

    /** Returns how many descriptors {@code ls} listed, or null if it may not. */
    private @Nullable Integer list(Visit visit, ProcessInfo process, String ls) throws CollectionFailure {
        int pid = process.pid();
        String folder = "/proc/" + pid + "/fd";
        if (refusedListing.containsKey(pid)) {
            return null;
        }
        String name = (ls.equals("ls") ? "descriptor-numbers-" : "descriptor-targets-") + pid;
        String command = withAccess(visit, process, ls + " " + folder);
        Dump dump = visit.run(name, "echo " + folder + ":; " + command);
        Descriptors listing = keep(visit, dump, pid);
        if (listing == null) {
            refusedListing.put(pid, command.contains("run-as") && dump.text().contains("Permission denied"));
        }
        return listing == null ? null : listing.open();
    }

    /** The command as root, else as the shell and then as the app. A su that shows a toast is not used. */
    private static String withAccess(Visit visit, ProcessInfo process, String command) {
        if (visit.profile.rooted() && !visit.profile.costlySu()) {
            return visit.profile.asRoot(command);
        }
        Integer uid = process.uid();
        if (uid == null || uid % Uids.PER_USER < FIRST_APP_ID) {
            return command;
        }
        String user = uid < Uids.PER_USER ? "" : " --user " + uid / Uids.PER_USER;
        return command + " 2>/dev/null || run-as " + quote(process.name().replaceFirst(":.*", "")) + user + " "
                + command;
    }

    /** {@code stat} may be missing and a descriptor may close under {@code ls}, so exit codes say nothing here. */
    private static @Nullable Descriptors keep(Visit visit, Dump dump, int pid) {
        Descriptors found = dump.parse().whole().descriptors().get(pid);
        if (found != null) {
            visit.keep(dump, Snapshot.builder().descriptors(pid, found).build());
        }
        return found;
    }

    /** Root may have been gained or lost, and pids mean nothing after a reboot. */
    @Override
    public void restart() {
        countAtLastListing.clear();
        refusedListing.clear();
    }
}
