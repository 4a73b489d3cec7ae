package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.binderwatch.collect.Bookmarks;
import dev.binderwatch.collect.Sample;
import dev.binderwatch.collect.Sampler;
import dev.binderwatch.collect.SourceRead;
import dev.binderwatch.config.Cadence;
import dev.binderwatch.config.Config;
import dev.binderwatch.detect.Diagnosis;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Headroom;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.Reply;
import dev.binderwatch.lab.sim.SimulatedDevice;
import dev.binderwatch.lab.sim.Spec;
import dev.binderwatch.lab.sim.Spec.Root;
import dev.binderwatch.lab.sim.SteppedClock;
import dev.binderwatch.lab.wire.DirectDevice;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way to count a simulated phone's descriptors, and phones that lack the newer sources. */
class DescriptorsTest {
    private static final String APP = Leak.DESCRIPTORS.app;
    private static final double PER_HOUR = 600;

    private final Diagnosis diagnosis = new Diagnosis("phone", Rules.DEFAULTS);
    private final List<String> commands = new ArrayList<>();
    private SimulatedDevice phone;
    private Sampler sampler;
    private Sample sample;
    private Diagnosis.Result result;

    private void attach(int sdk, Root root, Leak leak) {
        phone = new SteppedClock(240).drive(Spec.of(sdk, root, leak, PER_HOUR));
        phone.onCommand(commands::add);
        Config.Builder config = new Config.Builder();
        config.followLog = false;
        sampler = new Sampler(
                "phone", new DirectDevice(phone), config.build(Map.of()), Bookmarks.NONE, Clock.systemUTC());
    }

    private void refuse(String program, String words) {
        phone.answer(call ->
                String.join(" ", call.words()).matches(program) ? Reply.failed(words, words.isEmpty() ? 0 : 1) : null);
    }

    /** Polls are 4 minutes apart. */
    private void poll(int times) {
        for (int i = 0; i < times; i++) {
            sample = sampler.read(
                    Set.of(Cadence.DESCRIPTORS, Cadence.BINDER_TRANSACTIONS), List.of("system_server", APP));
            result = diagnosis.observe(sample.snapshot(), Instant.EPOCH);
        }
    }

    private SourceRead standing(String source) {
        return sample.reads().stream()
                .filter(read -> read.source().equals(source) && read.process() == null)
                .findFirst()
                .orElseThrow();
    }

    @AfterEach
    void detach() {
        sampler.close();
    }

    @ParameterizedTest
    @CsvSource({"34, ADBD, true, sync_file", "34, NONE, true, sync_file", "35, NONE, false, "})
    void aLeakIsCountedWithRootOrRunAsOrByTheKernel(int sdk, Root root, boolean debuggable, String kind) {
        attach(sdk, root, Leak.DESCRIPTORS);
        if (!debuggable) {
            refuse("run-as .*", "run-as: package not debuggable\n");
        }

        poll(30);

        Finding leak = diagnosis.findings().get(0);
        assertThat(diagnosis.findings()).hasSize(1);
        assertThat(leak)
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::subject, Finding::limit)
                .containsExactly(Kind.DESCRIPTOR_GROWTH, Severity.WARNING, APP, kind, 32_768);
        assertThat(leak.ratePerHour()).isCloseTo(PER_HOUR, withinPercentage(5));
    }

    @Test
    void withOnlyABoundNothingIsCountedAndTheRunSaysSo() {
        attach(27, Root.NONE, Leak.DESCRIPTORS);
        refuse("run-as .*", "run-as: package not debuggable\n");

        poll(14);

        assertThat(result.readings().of(Metric.DESCRIPTORS)).isEmpty();
        assertThat(standing("descriptors").outcome()).isEqualTo(SourceRead.Outcome.UNAVAILABLE);
        assertThat(standing("descriptors").why()).contains("only near the limit");
        assertThat(commands).filteredOn(command -> command.contains("run-as")).hasSize(1);
        assertThat(diagnosis.findings())
                .singleElement()
                .extracting(Finding::kind, Finding::severity, Finding::holder, Finding::value)
                .containsExactly(Kind.NEAR_LIMIT, Severity.WARNING, APP, null);
    }

    @ParameterizedTest
    @CsvSource({"27, 1024", "30, 32768", "31, 2048", "33, 2048", "34, 3000"})
    void aDebuggableBuildAbortsSystemServerEarly(int sdk, int limit) {
        attach(sdk, Root.ADBD, Leak.DESCRIPTORS);

        poll(1);

        assertThat(result.headrooms())
                .filteredOn(room -> room.resource() == Resource.DESCRIPTORS)
                .extracting(Headroom::limit)
                .containsExactly(sdk < 28 ? 1_024 : 32_768, limit);
    }

    @Test
    void aHealthyProcessIsRarelyListedWithTargets() {
        attach(34, Root.ADBD, Leak.NONE);

        poll(30);

        assertThat(diagnosis.findings()).isEmpty();
        assertThat(commands)
                .filteredOn(command -> command.contains("ls -l /proc"))
                .hasSizeBetween(1, 5);
    }

    @ParameterizedTest
    @CsvSource({
        "binder_transactions, cat .*/transactions, ''",
        "binder_transactions, cat .*/transactions, cat: transactions: No such file or directory",
        "descriptors, (cat|stat) .*/proc/\\d+/.*, cat: status: Permission denied"
    })
    void aSourceThatThePhoneLacksIsUnavailableAndNoFailure(String source, String program, String words) {
        attach(34, Root.ADBD, Leak.NONE);
        refuse(program, words);

        poll(1);

        assertThat(standing(source).outcome()).isEqualTo(SourceRead.Outcome.UNAVAILABLE);
    }
}
