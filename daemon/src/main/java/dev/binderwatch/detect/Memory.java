package dev.binderwatch.detect;

import dev.binderwatch.detect.cases.Ledger;
import dev.binderwatch.detect.cases.Publisher;
import dev.binderwatch.detect.checkpoint.Checkpoint;
import dev.binderwatch.detect.checkpoint.SavedCase;
import dev.binderwatch.detect.detectors.LostServiceDetector;
import dev.binderwatch.detect.detectors.StuckDetector;
import dev.binderwatch.detect.readings.Identities;
import dev.binderwatch.detect.readings.JniMethods;
import dev.binderwatch.detect.readings.Owners;
import dev.binderwatch.detect.readings.Restarts;
import dev.binderwatch.detect.readings.Timeline;
import dev.binderwatch.detect.readings.Tracks;
import dev.binderwatch.finding.Rules;
import java.util.List;

/** The parts of a diagnosis that remember something from one snapshot to the next. */
record Memory(
        Timeline timeline,
        Restarts restarts,
        Identities identities,
        Owners owners,
        JniMethods jniMethods,
        Tracks tracks,
        StuckDetector stuck,
        LostServiceDetector lostServices,
        Ledger ledger,
        Publisher publisher) {

    static Memory empty(String device, Rules rules) {
        Ledger ledger = new Ledger(device);
        Identities identities = new Identities();
        return new Memory(
                new Timeline(),
                new Restarts(),
                identities,
                new Owners(),
                new JniMethods(),
                new Tracks(),
                new StuckDetector(),
                new LostServiceDetector(),
                ledger,
                new Publisher(device, rules, ledger, identities, List.of()));
    }

    static Memory restore(String device, Rules rules, Checkpoint saved) {
        Ledger ledger = new Ledger(
                device,
                saved.cases().stream().map(SavedCase::restore).toList(),
                saved.idsGiven(),
                saved.runBegan(),
                saved.software());
        Identities identities = Identities.restore(saved.identities());
        return new Memory(
                Timeline.restore(saved.timeline()),
                Restarts.restore(saved.restarts()),
                identities,
                Owners.restore(saved.owners()),
                JniMethods.restore(saved.jniMethods()),
                Tracks.restore(saved.tracks(), saved.runBegan())
                        .withBaselines(rules.healthyLoad().on(device, identities.build())),
                StuckDetector.restore(saved.stuck()),
                LostServiceDetector.restore(saved.lostServices()),
                ledger,
                new Publisher(device, rules, ledger, identities, saved.published()));
    }

    Checkpoint save() {
        return new Checkpoint(
                Checkpoint.VERSION,
                timeline.save(),
                restarts.save(),
                identities.save(),
                owners.save(),
                jniMethods.save(),
                tracks.save(),
                stuck.save(),
                lostServices.save(),
                ledger.cases().stream().map(SavedCase::of).toList(),
                ledger.idsGiven(),
                ledger.runBegan(),
                publisher.findings(),
                ledger.software());
    }

    /** Pids, nodes and counts mean nothing after a reboot. */
    void rebooted() {
        restarts.rebooted();
        identities.forgetBoot();
        owners.forgetBoot();
        tracks.forgetBoot();
        lostServices.systemRestarted();
        ledger.rebooted();
    }
}
