package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.health.HealthBook;
import dev.binderwatch.collect.sources.Intents;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a device's crash sources going: the log stream, and the look at its crash reports after a gap or a restart.
 * What they hold from the time between two runs is passed on as history.
 */
public final class CrashWatch implements AutoCloseable {
    private static final String LOGCAT = "logcat";
    private static final String REPORTS = "crash_reports";
    private static final int MAX_WAIT_ROUNDS = 32;

    /** logcat has sent its old lines by then. Later lines are the run's, even if a test sets the clock back. */
    private static final Duration BACKLOG = Duration.ofSeconds(30);

    private final boolean followLog;
    private final LogFollower log;
    private final RunStart runStart;
    private final PostMortem postMortem;
    private final HealthBook health;
    private final Clock clock;
    private @Nullable String bootId;
    private boolean positioned;
    private boolean readingBacklog;
    private Instant logStarted = Instant.EPOCH;
    private boolean started;
    private boolean wholeLog;
    private int earlyEnds;
    private int wait;

    public CrashWatch(
            String serial,
            Transport transport,
            boolean followLog,
            Bookmarks bookmarks,
            HealthBook health,
            Clock clock) {
        this.followLog = followLog;
        this.log = new LogFollower(serial, transport, bookmarks.logTime());
        this.runStart = new RunStart(clock);
        this.postMortem = new PostMortem(bookmarks.reports(), runStart);
        this.bootId = bookmarks.bootId();
        this.health = health;
        this.clock = clock;
    }

    public void systemRestarted() {
        postMortem.systemRestarted();
    }

    public void visit(Visit visit, BiConsumer<String, Sampler.Step> attempt) {
        if (!runStart.asked()) {
            attempt.accept(followLog ? LOGCAT : REPORTS, () -> runStart.read(visit, log.time()));
            if (!runStart.asked()) {
                return;
            }
        }
        if (!followLog) {
            health.unavailable(LOGCAT, new Collector.Obstacle("it is switched off", "Set follow_log in the config"));
        } else if (log.running()) {
            earlyEnds = 0;
            health.succeeded(LOGCAT, 0, log.takeBytes(), clock.instant());
        } else if (--wait <= 0) {
            restartLog(visit);
        }
        if (log.takeOverflow()) {
            postMortem.logMissed();
        }
        if (postMortem.due()) {
            attempt.accept(REPORTS, () -> postMortem.collect(visit));
        }
    }

    private void restartLog(Visit visit) {
        String boot = visit.snapshot().bootId();
        boolean rebooted = bootId != null && boot != null && !bootId.equals(boot);
        bootId = boot;
        if (rebooted) {
            // A new boot has a new log, and its clock may have started anywhere.
            log.seek(null);
            wholeLog = true;
        }
        if (!positioned) {
            position(rebooted);
        } else {
            readingBacklog &= !rebooted;
            postMortem.logMissed();
        }
        if (started && earlyEnds++ > 1) {
            checkLog();
            wait = Math.min(MAX_WAIT_ROUNDS, earlyEnds);
        }
        started = true;
        logStarted = clock.instant();
        log.start(visit.profile.sdk(), wholeLog);
    }

    /** The run's first read goes on from an earlier run's last line, if there was one, and else from its own start. */
    private void position(boolean rebooted) {
        positioned = true;
        String start = runStart.logTime();
        String lastRead = log.time();
        readingBacklog = start != null && (rebooted || (lastRead != null && runStart.loggedBefore(lastRead)));
        if (!readingBacklog) {
            log.seek(start);
            wholeLog = false;
        } else if (!rebooted) {
            log.skipBookmarked();
        }
    }

    public void checkLog() {
        if (started && !log.running()) {
            health.failed(LOGCAT, log.failure(), 0, log.takeBytes());
        }
    }

    public void drain(boolean all, BiConsumer<Dump, Snapshot> keep) {
        byte[] text = log.drain(all);
        if (!readingBacklog) {
            keepIncidents(Dump.of(LOGCAT, text), false, keep);
            return;
        }
        Map<Boolean, String> byAge = new String(text, ISO_8859_1)
                .lines()
                .collect(Collectors.partitioningBy(
                        runStart::loggedBefore, Collectors.mapping(line -> line + "\n", Collectors.joining())));
        byAge.forEach((before, lines) -> keepIncidents(
                Dump.of(before ? LOGCAT + "-before-run" : LOGCAT, lines.getBytes(ISO_8859_1)), before, keep));
        readingBacklog = !log.running() || clock.instant().isBefore(logStarted.plus(BACKLOG)) || log.holdsLines();
    }

    /** Logs hold traces and counts of other moments too; only their incidents are taken. */
    static void keepIncidents(Dump raw, boolean beforeRun, BiConsumer<Dump, Snapshot> keep) {
        if (raw.length() == 0) {
            return;
        }
        Dump dump = Dump.of(raw.name(), Intents.blankInLog(raw.bytes()));
        List<Incident> incidents = dump.parse().snapshot().incidents();
        if (!incidents.isEmpty()) {
            Snapshot.Builder snapshot = Snapshot.builder();
            incidents.forEach(incident -> snapshot.incident(beforeRun ? incident.asBeforeRun() : incident));
            keep.accept(dump, snapshot.build());
        }
    }

    /** The instrumented tests that have started or ended since the last call. */
    public List<TestLog.Change> tests(Visit visit) {
        return log.tests.changes(visit, stamp -> readingBacklog && runStart.loggedBefore(stamp));
    }

    public Bookmarks bookmarks() {
        return new Bookmarks(bootId, log.time(), postMortem.known());
    }

    @Override
    public void close() {
        log.close();
        postMortem.logMissed();
        started = false;
        wait = 0;
    }
}
