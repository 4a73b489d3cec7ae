package dev.binderwatch.collect.sources;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Comparators;
import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CollectionFailure.Cause;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Profile;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.collect.sources.PerfettoResult.Trouble;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.parse.traces.Traces;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.snapshot.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Every Java process's JNI tables, from ART's trace counters. ART writes one at every 17th change of a table, which for
 * a slow leak is minutes apart, so the trace runs all the time and a poll takes what has come.
 */
public final class JniCountersCollector implements Collector {
    private static final int ANDROID_12 = 31;
    private static final int ANDROID_13 = 33;

    /** A test that has traced is likely to trace again, so sessions resume only after this many reads' time without. */
    private static final int QUIET_READS = 3;

    /** The least such time for a tool that ended our session, since it is about to start its own. */
    private static final Duration QUIET_AFTER_STOP = Duration.ofSeconds(10);

    /** Android 12 has the counters only with an updated ART. This many reads without any show that it has none. */
    private static final int TRIAL_READS = 20;

    /** How many reads are skipped before a device that lacked the counters, or whose perfetto crashed, is probed again. */
    private static final int REST_READS = 240;

    /** The process list is many times the size of the counters, so it is not read for each of them. */
    private static final int READS_PER_PROCESS_LIST = 4;

    private static final ProcessTable NOBODY = ProcessTable.of(List.of());

    private final String serial;
    private final Transport transport;
    private final Config config;
    private final Duration period;
    private final SessionLength length;
    private final LongSupplier nanoTime;

    private boolean probedBefore;
    private volatile @Nullable PerfettoSessions sessions;
    private @Nullable String bootId;
    private ProcessTable processes = NOBODY;
    private int processesAge = READS_PER_PROCESS_LIST;
    private Snapshot waiting = Snapshot.EMPTY;
    private CounterWatch arrivals = new CounterWatch();
    private int rest;
    private @Nullable CollectionFailure whyResting;
    private @Nullable CollectionFailure whyYielding;
    private @Nullable CollectionFailure whyNoReader;
    private Duration quietTime = Duration.ZERO;
    private long lastTracedAt;

    JniCountersCollector(String serial, Transport transport, Config config) {
        this(serial, transport, config, System::nanoTime);
    }

    JniCountersCollector(String serial, Transport transport, Config config, LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.serial = serial;
        this.transport = transport;
        this.config = config;
        period = config.interval().multipliedBy(config.every(Cadence.JNI_COUNTERS));
        length = new SessionLength(period);
    }

    @Override
    public Cadence cadence() {
        return Cadence.JNI_COUNTERS;
    }

    @Override
    public @Nullable Obstacle obstacle(Profile profile, Config unused) {
        return profile.sdk() < ANDROID_12
                ? new Obstacle(
                        "ART has these counters from Android 13",
                        "With root, --allow sigquit measures watched processes")
                : null;
    }

    @Override
    public boolean needsProcesses() {
        return rest == 0 && processesAge >= READS_PER_PROCESS_LIST - 1;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        if (rest > 0) {
            rest--;
            throw Objects.requireNonNull(whyResting);
        }
        if (!Objects.equals(bootId, visit.snapshot().bootId())) {
            close(); // What it has gathered is of another boot's pids.
            forgetProcesses();
            bootId = visit.snapshot().bootId();
        }
        ProcessTable table = visit.snapshot().processes();
        processes = table != null ? table : processes;
        processesAge = table != null ? 0 : processesAge + 1;
        PerfettoSessions current = sessions;
        if (current != null) {
            take(visit, current);
        }
        if (sessions == null) {
            start(visit);
        }
        checkArrivals(visit);
    }

    /** A trace that runs but carries no counters must not pass for a look at the tables. */
    private void checkArrivals(Visit visit) throws CollectionFailure {
        arrivals.note(visit.snapshot());
        if (!arrivals.everSeen() && visit.profile.sdk() < ANDROID_13) {
            String why = "no counter has come; Android 12 has them only with an updated ART";
            CollectionFailure none = new CollectionFailure(Cause.UNAVAILABLE, why);
            throw arrivals.silentPolls() < TRIAL_READS ? none : giveUp(none);
        }
        if (arrivals.silentPolls() >= CounterWatch.MAX_SILENT_POLLS) {
            throw new CollectionFailure(
                    Cause.UNAVAILABLE,
                    "the trace runs, but no process has written a counter in " + CounterWatch.MAX_SILENT_POLLS
                            + " reads");
        }
    }

    private void forgetProcesses() {
        processes = NOBODY;
        processesAge = READS_PER_PROCESS_LIST;
        waiting = Snapshot.EMPTY;
    }

    private void take(Visit visit, PerfettoSessions current) throws CollectionFailure {
        boolean ended = !current.running();
        PerfettoSessions.Batch batch = current.take();
        visit.streamed(batch.bytes());
        if (ended || (batch.failure() != null && batch.trouble() != Trouble.WRAPPED)) {
            close();
        }
        keep(visit, batch.counters());
        raise(visit, batch.trouble(), batch.failure());
    }

    /**
     * Merely starting sessions would count as a good read, so a probe has to succeed first. The very first read only
     * probes, so that a single poll, as the doctor's is, leaves nothing running.
     */
    private void start(Visit visit) throws CollectionFailure {
        PerfettoCommand command = PerfettoCommand.forRelease(visit.profile.sdk());
        yieldToOtherTool(visit, command);
        PerfettoResult probe = probe(visit, command);
        keep(visit, probe.counters());
        if (probedBefore && probe.canGoOn()) {
            PerfettoSessions started = new PerfettoSessions(serial, transport, config, command, length, period);
            sessions = started;
            started.start();
        }
        probedBefore = true;
        raise(visit, probe.trouble(), probe.failure());
    }

    /**
     * Macrobenchmark ends every perfetto before each capture. A session of ours that slipped in before the capture's would
     * impose its kernel buffer size on it, so none starts until the tool has left tracing alone for a while.
     */
    private void yieldToOtherTool(Visit visit, PerfettoCommand command) throws CollectionFailure {
        CollectionFailure why = whyYielding;
        if (why != null) {
            if (PerfettoResult.showsOtherTracer(visit.run("tracing", command.otherTracer()))) {
                lastTracedAt = nanoTime.getAsLong();
            }
            if (nanoTime.getAsLong() - lastTracedAt < quietTime.toNanos()) {
                throw why;
            }
            whyYielding = null;
        }
    }

    private PerfettoResult probe(Visit visit, PerfettoCommand command) throws CollectionFailure {
        try {
            return PerfettoResult.of(visit.run("trace", command.line(length.probe())));
        } catch (CollectionFailure e) {
            // Without the part of the trace that came, which is not for the evidence.
            throw new CollectionFailure(e.kind(), String.valueOf(e.getMessage()));
        }
    }

    /** Throws the failure, if there is one, having decided when to try again. */
    private void raise(Visit visit, @Nullable Trouble trouble, @Nullable CollectionFailure failure)
            throws CollectionFailure {
        if (trouble == Trouble.NO_READER && failure != null) {
            whyNoReader = whyNoReader != null ? whyNoReader : MissingReader.explain(visit, processes, failure);
            throw whyNoReader;
        }
        whyNoReader = null;
        if (failure == null) {
            return;
        }
        if (trouble == Trouble.STOPPED || trouble == Trouble.OTHER_TRACER) {
            whyYielding = failure;
            lastTracedAt = nanoTime.getAsLong();
            quietTime = Comparators.max(
                    period.multipliedBy(QUIET_READS), trouble == Trouble.STOPPED ? QUIET_AFTER_STOP : Duration.ZERO);
        }
        throw trouble == Trouble.MISSING || trouble == Trouble.CRASHED ? giveUp(failure) : failure;
    }

    private CollectionFailure giveUp(CollectionFailure why) {
        close();
        arrivals = new CounterWatch();
        rest = REST_READS;
        whyResting = why;
        return why;
    }

    /** The counters of a pid that is not listed yet wait for the next process list, and go if that lacks it too. */
    private void keep(Visit visit, Snapshot trace) {
        Snapshot.Builder listed = Snapshot.builder();
        Snapshot.Builder unlisted = Snapshot.builder();
        waiting.with(trace)
                .counters()
                .forEach((pid, counters) ->
                        (processes.byPid().containsKey(pid) ? listed : unlisted).counters(pid, counters));
        waiting = processesAge == 0 ? Snapshot.EMPTY : unlisted.build();
        Snapshot part = listed.build();
        if (!part.counters().isEmpty()) {
            Snapshot named = part.toBuilder()
                    .uptimeSeconds(visit.snapshot().uptimeSeconds())
                    .processes(processes)
                    .build();
            visit.keep(Dump.of("jni-counters", Traces.text(named).getBytes(UTF_8)), part);
        }
    }

    /** Sessions outlive a restart of system_server. If the connection broke them, that is no news any more. */
    @Override
    public void restart() {
        PerfettoSessions current = sessions;
        if (current == null || !current.running()) {
            close();
            arrivals = new CounterWatch();
        }
        forgetProcesses();
        rest = 0;
    }

    @Override
    public void close() {
        PerfettoSessions current = sessions;
        sessions = null;
        if (current != null) {
            current.close();
        }
    }
}
