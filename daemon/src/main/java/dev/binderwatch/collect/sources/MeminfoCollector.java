package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.Source;
import dev.binderwatch.snapshot.ObjectCounts;
import dev.binderwatch.snapshot.Snapshot;
import java.util.Objects;

/** Local Binders, Proxy Binders and Death Recipients of each watched process. It forces a collection in that process. */
public final class MeminfoCollector implements Collector {
    @Override
    public Cadence cadence() {
        return Cadence.MEMINFO;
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
        visit.forEachWatched(process -> true, process -> {
            Dump dump = visit.run("meminfo-" + process.pid(), visit.dumpsys("meminfo " + process.pid()));
            ObjectCounts counts = Visit.check(dump, Source.MEMINFO).objects().get(process.pid());
            if (counts == null && Objects.equals(visit.processes().runsJava(process), false)) {
                throw new CollectionFailure(
                        CollectionFailure.Cause.NATIVE_PROCESS,
                        process.name() + " is native, and has no Objects block");
            }
            if (counts == null) {
                throw Visit.bad(dump, "no Objects block for " + process.name());
            }
            if (!counts.process().contains(process.name())) {
                throw Visit.bad(dump, "pid " + process.pid() + " is no longer " + process.name());
            }
            visit.keep(dump, Snapshot.builder().objects(process.pid(), counts).build());
        });
    }
}
