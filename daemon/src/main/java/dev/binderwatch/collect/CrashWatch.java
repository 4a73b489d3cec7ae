package dev.binderwatch.collect;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Clock;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps a device's crash sources going: the log stream, and the look at dropbox after a restart. */
final class CrashWatch implements AutoCloseable {
    private static final String LOGCAT = "logcat";
    private static final int MAX_WAIT_ROUNDS = 32;

    private final boolean followLog;
    private final LogFollower log;
    private final PostMortem postMortem;
    private final HealthBook health;
    private final Clock clock;
    private @Nullable String bootId;
    private boolean started;
    private boolean wholeLog;
    private int earlyEnds;
    private int wait;

    CrashWatch(
            String serial,
            Transport transport,
            boolean followLog,
            Bookmarks bookmarks,
            HealthBook health,
            Clock clock) {
        this.followLog = followLog;
        this.log = new LogFollower(serial, transport, bookmarks.logTime());
        this.postMortem = new PostMortem(bookmarks.reports());
        this.bootId = bookmarks.bootId();
        this.health = health;
        this.clock = clock;
    }

    void systemRestarted() {
        postMortem.systemRestarted();
    }

    void visit(Visit visit, BiConsumer<String, Sampler.Step> attempt) {
        if (!followLog) {
            health.unavailable(LOGCAT, new Collector.Obstacle("it is switched off", "Set follow_log in the config"));
        } else if (log.running()) {
            earlyEnds = 0;
            health.succeeded(LOGCAT, 0, log.takeBytes(), clock.instant());
        } else if (--wait <= 0) {
            restartLog(visit, attempt);
        }
        if (postMortem.due()) {
            attempt.accept("crash_reports", () -> postMortem.collect(visit));
        }
    }

    private void restartLog(Visit visit, BiConsumer<String, Sampler.Step> attempt) {
        String boot = visit.snapshot().bootId();
        if (bootId != null && boot != null && !bootId.equals(boot)) {
            // A new boot has a new log, and its clock may have started anywhere.
            log.seek(null);
            wholeLog = true;
        }
        bootId = boot;
        if (started && earlyEnds++ > 1) {
            checkLog();
            wait = Math.min(MAX_WAIT_ROUNDS, earlyEnds);
        } else if (log.time() == null && !wholeLog) {
            // What the log held before we came is not this run's.
            attempt.accept(
                    LOGCAT,
                    () -> log.seek(
                            visit.run("date", "date '+%m-%d %H:%M:%S'").text().strip() + ".000"));
        }
        started = true;
        log.start(visit.profile.sdk(), wholeLog);
    }

    void checkLog() {
        if (started && !log.running()) {
            String words = requireNonNullElse(log.lastWords(), "it ends at once");
            health.failed(
                    LOGCAT,
                    new CollectionFailure(
                            words.contains("not found")
                                    ? CollectionFailure.Cause.UNAVAILABLE
                                    : CollectionFailure.Cause.BAD_OUTPUT,
                            words),
                    0,
                    log.takeBytes());
        }
    }

    void drain(boolean all, BiConsumer<Dump, Snapshot> keep) {
        byte[] text = log.drain(all);
        if (text.length > 0) {
            Sampler.keepIncidents(Dump.of(LOGCAT, text), keep);
        }
    }

    Bookmarks bookmarks() {
        return new Bookmarks(bootId, log.time(), postMortem.known());
    }

    @Override
    public void close() {
        log.close();
        started = false;
        wait = 0;
    }
}
