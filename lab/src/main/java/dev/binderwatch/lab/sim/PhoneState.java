package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a simulated phone holds at one instant. Every dump is printed from it, so all of them agree. A {@link Moment} works
 * it out from the clock and a {@link Leak}; a {@link ScenarioPhone} is told it object by object.
 */
interface PhoneState {
    /** A Binder that has left its process. Its owner is 0 once that process has died. */
    record Node(int id, int ownerPid, List<Integer> holderPids) {}

    record Service(String hash, String component, App host, List<Connection> connections) {}

    record Connection(String hash, App client) {}

    /** A ServiceRecord in the destroying list. */
    record Stuck(String hash, String component, App host, boolean hasProcess, double seconds) {}

    /** A table of one process, under the name of its trace counter. */
    record Table(int pid, String counter) {
        static final String GLOBALS = "JNI Global Refs";
        static final String WEAK_GLOBALS = "JNI Weak Global Refs";
        static final String PROXIES = "binder_proxies";
    }

    /** The adds and deletes that a table has seen so far, and the size that it last wrote to the trace. */
    record Traced(long changes, int value) {
        static final int CHANGES_PER_COUNTER = 17;
    }

    Spec spec();

    double uptime();

    /** system_server, under ActivityManager's name for it. */
    App system();

    List<App> apps();

    /** The uid of each installed package. */
    Map<String, Integer> packages();

    /** As meminfo counts them: also those that no other process holds. */
    int localBinders(App process);

    int deathRecipients(App process);

    /** The proxies in system_server, by the uid that sent them. */
    Map<Integer, Integer> proxiesByUid();

    Map<String, Integer> proxiesByInterface();

    Map<Table, Traced> tables();

    List<Node> nodes();

    List<Service> services();

    List<Stuck> stuck();

    /** An app's entries in the registry that this leak fills, given the number that would suit an app of its size. */
    int entries(Leak registry, App app, int usual);

    /** Counts the half minutes since the boot. */
    default long tick() {
        return (long) (uptime() / 30);
    }

    default Optional<App> process(int pid) {
        return Stream.concat(Stream.of(system()), apps().stream())
                .filter(app -> app.pid() == pid)
                .findFirst();
    }
}
