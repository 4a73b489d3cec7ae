package dev.binderwatch.collect;

import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.device.ProcessLister;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.device.WatchList;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Units;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Dumps a process's heap, pulls the file, and removes it from the device whatever happens. */
public final class HeapDumper {
    private static final Logger LOG = LoggerFactory.getLogger(HeapDumper.class);
    private static final int ANDROID_5 = 21;
    private static final int ANDROID_8_1 = 27;
    private static final String PREFIX = "/data/local/tmp/binderwatch-";
    private static final Duration DEADLINE = Duration.ofMinutes(5);
    private static final Duration RM_PATIENCE = Duration.ofSeconds(10);
    private static final Duration RM_WHEN_STOPPING = Duration.ofSeconds(3);
    private static final Duration POLL = Duration.ofMillis(500);

    /** Before Android 10 the command returns at once; the file is taken as done when it has stopped growing. */
    private static final int STILL_POLLS = 3;

    /** A row of {@code ls -l} from toybox, toolbox or busybox: the size is the number before the date. */
    private static final Pattern SIZE = Pattern.compile(" (\\d{1,18}) +(?:\\d{4}-\\d\\d-\\d\\d|[A-Z][a-z]{2} +\\d+) ");

    private final String serial;
    private final CommandRunner runner;
    private final Profile profile;

    /** Hears how many of the dump's bytes have been pulled. */
    public interface Progress {
        void pulled(long bytes, long total);
    }

    HeapDumper(String serial, CommandRunner runner, Profile profile) {
        this.serial = serial;
        this.runner = runner;
        this.profile = profile;
    }

    public void dump(String process, Path local, long maxBytes, Progress progress)
            throws CollectionFailure, InterruptedException {
        Visit visit = new Visit(runner, profile, List.of(process));
        new ProcessLister().collect(visit);
        List<ProcessInfo> running = WatchList.running(visit.processes(), process);
        if (running.isEmpty()) {
            throw new CollectionFailure(Cause.UNAVAILABLE, WatchList.notRunning(visit.processes(), process));
        }
        String remote = PREFIX + running.get(0).pid() + ".hprof";
        try {
            String said = runner.run(
                            "dumpheap",
                            "am dumpheap " + (profile.sdk() >= ANDROID_8_1 ? "-g " : "")
                                    + running.get(0).pid() + " " + remote,
                            DEADLINE)
                    .text();
            Optional<String> error = said.lines()
                    .filter(line -> line.contains("Exception:")
                            || line.contains("not debuggable")
                            || line.startsWith("Error")
                            || line.contains("not found"))
                    .findFirst();
            if (error.isPresent()) {
                throw new CollectionFailure(
                        Cause.UNAVAILABLE,
                        error.get().strip()
                                + ". A heap dump needs a debuggable build or app; root alone is not enough.");
            }
            long size = finishedSize(remote);
            if (size > maxBytes) {
                throw new CollectionFailure(
                        Cause.OVERRAN, "the dump takes " + Units.size(size) + ", more than evidence_budget. Raise it.");
            }
            pull(remote, local, size, progress);
        } finally {
            remove(remote);
        }
    }

    /** Never throws: neither a dump that has arrived nor the reason why none has may be lost to the clearing up. */
    private void remove(String remote) {
        // Also when the daemon is stopping, whose interrupt would otherwise close this command's socket.
        boolean stopping = Thread.interrupted();
        try {
            // The second clears away what a daemon that was killed, or an rm that failed, has left.
            runner.run(
                    "rm",
                    "rm " + remote + "; rm " + PREFIX + "*.hprof",
                    Collections.min(List.of(runner.timeout(), stopping ? RM_WHEN_STOPPING : RM_PATIENCE)));
        } catch (CollectionFailure e) {
            LOG.warn(
                    "{}: {} may still be on the device, since rm failed: {}. The next heap dump removes it.",
                    serial,
                    remote,
                    e.getMessage());
        } finally {
            if (stopping) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private long finishedSize(String remote) throws CollectionFailure, InterruptedException {
        long last = -1;
        int still = 0;
        for (long poll = 0; poll < DEADLINE.dividedBy(POLL); poll++) {
            Matcher row = SIZE.matcher(runner.run("ls", "ls -l " + remote).text());
            long size = row.find() ? Long.parseLong(row.group(1)) : 0;
            still = size == last && size > 0 ? still + 1 : 0;
            if (still == STILL_POLLS) {
                return size;
            }
            last = size;
            Thread.sleep(POLL.toMillis());
        }
        throw new CollectionFailure(
                Cause.OVERRAN, "the process wrote no dump. It may be frozen, or not a Java process.");
    }

    private void pull(String remote, Path local, long size, Progress progress) throws CollectionFailure {
        progress.pulled(0, size);
        try {
            if (profile.sdk() < ANDROID_5) {
                runner.transport().pull(remote, local);
            } else {
                runner.stream("cat " + remote, DEADLINE, in -> copy(in, local, size, progress));
            }
            if (Files.size(local) != size) {
                throw new CollectionFailure(
                        Cause.DISCONNECTED,
                        "only " + Units.size(Files.size(local)) + " of " + Units.size(size) + " arrived. Try again.");
            }
        } catch (IOException e) {
            throw new CollectionFailure(
                    Cause.DISCONNECTED, "the dump could not be pulled: " + UserError.reason(e) + ".");
        }
    }

    private static long copy(InputStream in, Path local, long size, Progress progress) throws IOException {
        byte[] buffer = new byte[1 << 18];
        long copied = 0;
        try (OutputStream out = Files.newOutputStream(local)) {
            for (int count; copied <= size && (count = in.read(buffer)) >= 0; ) {
                out.write(buffer, 0, count);
                copied += count;
                progress.pulled(copied, size);
            }
        }
        return copied;
    }
}
