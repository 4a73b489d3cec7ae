package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.Source;

/** The registered services. It makes one call into each. */
public final class ServiceListCollector implements Collector {
    @Override
    public Cadence cadence() {
        return Cadence.SERVICE_LIST;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        visit.read("service-list", "service list", Source.SERVICE_LIST);
    }
}
