package dev.binderwatch.collect.sources;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Collector;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.parse.Source;

/** ServiceRecords and bindings. ActivityManager holds its global lock for the whole dump. */
public final class ServicesCollector implements Collector {
    @Override
    public Cadence cadence() {
        return Cadence.SERVICES;
    }

    @Override
    public void collect(Visit visit) throws CollectionFailure {
        Dump sent;
        try {
            sent = visit.runLocked("services", visit.dumpsys("activity services"));
        } catch (CollectionFailure e) {
            throw new CollectionFailure(e.kind(), String.valueOf(e.getMessage()), Intents.blankInServices(e.output()));
        }
        byte[] text = Intents.blankInServices(sent.bytes());
        Dump dump = new Dump(sent.name(), text, text.length, sent.exitCode());
        visit.keep(dump, Visit.check(dump, Source.SERVICES));
    }
}
