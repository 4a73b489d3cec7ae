package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.health.SourceStates;
import dev.binderwatch.collect.sources.Intents;
import dev.binderwatch.snapshot.Descriptors;
import dev.binderwatch.snapshot.Incident;
import dev.binderwatch.snapshot.Snapshot;
import dev.binderwatch.status.TestResults;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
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
    private static final int MAX_WAIT_POLLS = 32;
    private static final int ANDROID_11 = 30;

    /** logcat has sent its old lines by then. Later lines are the run's, even if a test sets the clock back. */
    static final Duration BACKLOG = Duration.ofSeconds(30);

    private final boolean followLog;
    private final LogFollower log;
    private final RunStart runStart;
    private final PostMortem postMortem;
    private final SourceStates states;
    private final Clock clock;
    private @Nullable String bootId;
    private @Nullable DeviceClock lastClock;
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
            SourceStates states,
            Clock clock,
            @Nullable Instant resumedFrom) {
        this.followLog = followLog;
        this.log = new LogFollower(serial, transport, bookmarks.logTime());
        this.runStart = new RunStart(clock, resumedFrom);
        this.postMortem = new PostMortem(bookmarks.reports(), runStart);
        this.bootId = bookmarks.bootId();
        this.states = states;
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
            states.setAside(
                    LOGCAT,
                    SourceRead.Outcome.OFF,
                    new Collector.Obstacle("it is switched off", "Set follow_log in the config"));
        } else if (log.running()) {
            earlyEnds = 0;
            states.succeeded(LOGCAT, 0, log.takeBytes(), clock.instant());
            // Up to Android 11, logd keeps a reader's place as a time, and sends it nothing that is stamped earlier.
            if (visit.profile.sdk() <= ANDROID_11) {
                followSetBack(visit, DeviceClock.read(visit));
            }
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
            lastClock = null;
        }

        if (!positioned) {
            position(rebooted);
        } else {
            readingBacklog &= !rebooted;
            postMortem.logMissed();
        }
        if (started && earlyEnds++ > 1) {
            checkLog();
            wait = Math.min(MAX_WAIT_POLLS, earlyEnds);
        }
        started = true;
        logStarted = clock.instant();
        DeviceClock now = DeviceClock.read(visit);
        if (!followSetBack(visit, now)) {
            log.start(visit.profile.sdk(), wholeLog, now);
        }
    }

    /** Starts the log anew if the device's date has been set back, and returns whether it was. */
    private boolean followSetBack(Visit visit, @Nullable DeviceClock now) {
        if (now == null) {
            return false;
        }
        DeviceClock before = lastClock;
        lastClock = now;
        // A stream that runs may have brought newer lines since the clock was read.
        LocalDateTime lastLine = log.running() ? null : LogTime.parse(log.time());
        if (!(before != null && now.wasSetBackSince(before)) && !(lastLine != null && now.isBefore(lastLine))) {
            return false;
        }
        readingBacklog = false;
        postMortem.logMissed();
        log.startAfterSetBack(visit.profile.sdk(), before == null ? now.date() : now.dateAt(before), now);
        return true;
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
            states.failed(LOGCAT, log.failure(), 0, log.takeBytes());
        }
    }

    /** Passes on the incidents in the new lines, and the last count of descriptors in those that belong to this run. */
    public void drain(
            boolean all, BiConsumer<Dump, Snapshot> keep, BiConsumer<Dump, Map<Integer, Descriptors>> counts) {
        byte[] text = log.drain(all);
        if (!readingBacklog) {
            read(Dump.of(LOGCAT, text), false, keep, counts);
            return;
        }
        Map<Boolean, String> byAge = new String(text, ISO_8859_1)
                .lines()
                .collect(Collectors.partitioningBy(
                        runStart::loggedBefore, Collectors.mapping(line -> line + "\n", Collectors.joining())));
        byAge.forEach((before, lines) -> read(
                Dump.of(before ? LOGCAT + "-before-run" : LOGCAT, lines.getBytes(ISO_8859_1)), before, keep, counts));
        readingBacklog = !log.running() || clock.instant().isBefore(logStarted.plus(BACKLOG)) || log.holdsLines();
    }

    /** Crash reports hold traces and counts of other moments too; only their incidents are taken. */
    static void keepIncidents(Dump raw, boolean beforeRun, BiConsumer<Dump, Snapshot> keep) {
        read(raw, beforeRun, keep, (dump, counts) -> {});
    }

    private static void read(
            Dump raw,
            boolean beforeRun,
            BiConsumer<Dump, Snapshot> keep,
            BiConsumer<Dump, Map<Integer, Descriptors>> counts) {
        if (raw.length() == 0) {
            return;
        }
        Dump dump = Dump.of(raw.name(), Intents.blankInLog(raw.bytes()));
        Snapshot logged = dump.parse().snapshot();
        if (!beforeRun) {
            counts.accept(dump, logged.descriptors());
        }
        List<Incident> incidents = logged.incidents();
        if (!incidents.isEmpty()) {
            Snapshot.Builder snapshot = Snapshot.builder();
            incidents.forEach(incident -> snapshot.incident(beforeRun ? incident.asBeforeRun() : incident));
            keep.accept(dump, snapshot.build());
        }
    }

    /** The instrumented tests that have started or ended since the last call. */
    public List<TestLog.Change> tests(Visit visit) {
        DeviceClock now = log.tests.hasLines() ? DeviceClock.read(visit) : null;
        return now == null
                ? List.of()
                : log.tests.changes(now, stamp -> readingBacklog && runStart.loggedBefore(stamp));
    }

    /** Before Android 11 no record of exits is kept, so only the log can show a kill for too many Binders. */
    public static void searchEarlierKills(Visit visit) {
        if (visit.profile.sdk() < ANDROID_11) {
            List<String> lines =
                    LogSearch.lines(visit, "ActivityManager:I", List.of("Too many Binders", "too many Binders"));
            String text = lines.stream().map(line -> line + "\n").collect(Collectors.joining());
            keepIncidents(Dump.of(LOGCAT + "-before-run", text.getBytes(UTF_8)), true, visit::keep);
        }
    }

    /** See {@link TestLog#takeResults}. From any thread. */
    public TestResults takeTestResults(boolean expected) throws InterruptedException {
        return log.tests.takeResults(log.running(), expected);
    }

    /** From any thread. */
    public void forgetTestResults() {
        log.tests.forgetResults();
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
