package dev.binderwatch.collect.sources;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.registry.Registries;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/** The collectors of one device, in the order in which a poll runs them. A new source is listed here. */
public final class Sources {
    private Sources() {}

    /** The kernel's files come first, so that they are close in time to the process list that names their pids. */
    public static List<Collector> of(
            String serial, Transport transport, Config config, IntPredicate descriptorsAreLogged) {
        List<Collector> collectors = new ArrayList<>(List.of(
                new KernelStatsCollector(),
                new KernelTransactionsCollector(),
                new KernelStateCollector(),
                new DescriptorsCollector(descriptorsAreLogged),
                new JniCountersCollector(serial, transport, config),
                new MeminfoCollector(),
                new ProxiesCollector(),
                new ServicesCollector(),
                new ServiceListCollector(),
                new GlobalRefsCollector()));
        Registries.ALL.stream()
                .filter(registry -> registry.readByDefault() || config.userSet(Cadence.REGISTRIES))
                .forEach(registry -> collectors.add(new RegistryCollector(registry)));
        return List.copyOf(collectors);
    }
}
