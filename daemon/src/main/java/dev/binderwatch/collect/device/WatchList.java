package dev.binderwatch.collect.device;

import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.collect.SourceRead.Outcome;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.snapshot.ProcessTable;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The processes that the user named: finds them on the device, and says once when one cannot be read. */
public final class WatchList {
    private static final Logger LOG = LoggerFactory.getLogger(WatchList.class);

    /** Each user and profile can have a process of the same name, and each costs a call. */
    private static final int MAX_OF_ONE_NAME = 3;

    private final String serial;
    private final List<String> named;
    private final Set<String> everRead = new HashSet<>();
    private final Set<String> everRunning = new HashSet<>();
    private final Map<String, String> missing = new HashMap<>();
    private final Map<String, Set<Outcome>> logged = new HashMap<>();

    public WatchList(String serial, List<String> named) {
        this.serial = serial;
        this.named = named.stream()
                .filter(name -> !name.equals(ProcessInfo.SYSTEM_SERVER))
                .toList();
    }

    public static List<ProcessInfo> running(ProcessTable table, String name) {
        return table.named(ProcessInfo.withoutUser(name)).stream()
                .limit(MAX_OF_ONE_NAME)
                .toList();
    }

    /** Says that no such process runs, and offers the nearest name of one that does. */
    public static String notRunning(ProcessTable table, String name) {
        List<String> names = table.byPid().values().stream()
                .map(ProcessInfo::name)
                .filter(other -> !other.startsWith("["))
                .toList();
        return Printable.line(name + " is not running." + Names.closeSuggestion(name, names));
    }

    /** Whether a named process has yet to be seen running. */
    public boolean anyUnseen() {
        return !everRunning.containsAll(named);
    }

    /** Those that were looked for and have never been seen running, each with words for that. */
    public Map<String, String> missing() {
        return missing;
    }

    /** Returns whether a named process shows in this list for the first time. */
    public boolean lookIn(ProcessTable table) {
        boolean newcomer = false;
        missing.clear();
        for (String name : named) {
            if (!running(table, name).isEmpty()) {
                newcomer |= everRunning.add(name);
            } else if (!everRunning.contains(name)) {
                missing.put(name, notRunning(table, name));
            }
        }
        return newcomer;
    }

    /** An app that has been read may stop and start with the test, so only its failures are mentioned. */
    public void log(List<SourceRead> reads) {
        for (SourceRead read : reads) {
            String process = read.process();
            if (process == null || read.cadence() != Cadence.MEMINFO || !named.contains(process)) {
                continue;
            }
            Set<Outcome> said = logged.computeIfAbsent(process, unused -> new HashSet<>());
            if (read.outcome() == Outcome.READ && everRead.add(process) && !said.isEmpty()) {
                LOG.info("{}: {} is now being read.", serial, process);
            } else if (read.outcome() == Outcome.NOT_RUNNING
                    && !everRunning.contains(process)
                    && said.add(read.outcome())) {
                LOG.warn("{}: --watch: {} It is read as soon as it starts.", serial, read.why());
            } else if (read.outcome() == Outcome.UNAVAILABLE && said.add(read.outcome())) {
                LOG.warn("{}: --watch: meminfo does not cover {}: {}.", serial, process, read.why());
            } else if (read.outcome() == Outcome.FAILED && said.add(read.outcome())) {
                LOG.warn(
                        "{}: --watch: the meminfo of {} failed: {}. Check that it is a Java process, and that"
                                + " `adb shell dumpsys meminfo` of its pid ends with an Objects block.",
                        serial,
                        process,
                        read.why());
            }
        }
    }
}
