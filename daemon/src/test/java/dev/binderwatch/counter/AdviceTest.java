package dev.binderwatch.counter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.binderwatch.catalogue.Registration;
import dev.binderwatch.catalogue.Registrations;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import dev.binderwatch.finding.Severity;
import dev.binderwatch.registry.Registries;
import dev.binderwatch.snapshot.Build;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class AdviceTest {
    private static final String APP = "com.demo";
    private static final String SYSTEM = "system_server";
    private static final SeriesKey PROXIES = new SeriesKey(Metric.UID_PROXIES, APP, "10123");

    private static Build build(int sdk, boolean debuggable) {
        return new Build(sdk, null, null, null, null, debuggable, false);
    }

    private static Finding finding(Kind kind, String holder, String subject, String advice, SeriesKey... series) {
        Instant at = Instant.EPOCH;
        return new Finding(
                "id",
                "phone",
                Finding.State.OPEN,
                kind,
                Severity.WARNING,
                holder,
                APP,
                subject,
                50,
                null,
                null,
                null,
                null,
                "",
                advice,
                List.of(),
                null,
                List.of(series),
                0,
                at,
                at,
                at,
                null);
    }

    private static String forProxies(String subject, @Nullable Build build) {
        String general = Advice.of(Kind.PROXY_GROWTH, SYSTEM, APP, null);
        return Advice.forPhone(finding(Kind.PROXY_GROWTH, SYSTEM, subject, general, PROXIES), Abilities.of(build))
                .advice();
    }

    @Test
    void everyEntryThatAFindingCanNameHasBothItsCallsInTheAdvice() {
        for (Registration entry : Registrations.all()) {
            String[] calls = {Registration.nameOf(entry.registerTitle()), Registration.nameOf(entry.undo())};
            if (entry.callback() != null && !entry.general()) {
                assertThat(forProxies(entry.callback(), null)).contains(calls).doesNotContain("listener, callback");
            }
            if (entry.registry() != null) {
                Finding entries = finding(
                        Kind.REGISTRY_GROWTH,
                        SYSTEM,
                        entry.registry(),
                        Registries.named(entry.registry()).advice(),
                        new SeriesKey(Metric.REGISTRY_ENTRIES, APP, entry.registry()));
                assertThat(Advice.forPhone(entries, Abilities.of(null)).advice())
                        .contains(calls);
            }
        }
    }

    @Test
    void onlyWhatThePhoneAllowsIsSuggested() {
        assertThat(forProxies("a.IB", build(34, false)))
                .contains("If com.demo is debuggable, `binderwatch repeat --calls", "`heap com.demo`")
                .doesNotContain("heap system_server");
        assertThat(forProxies("a.IB", build(34, true)))
                .contains("--calls", "`heap system_server`")
                .doesNotContain("is debuggable");
        assertThat(forProxies("a.IB", build(25, true))).doesNotContain("--calls");
        assertThat(forProxies("a.IB", null)).contains("On a userdebug build, a heap dump (`heap system_server`");
    }

    @Test
    void leakedActivitiesAreNotSentToTheTraceOfCalls() {
        Finding leak = finding(
                Kind.LOCAL_BINDER_GROWTH,
                APP,
                "",
                Advice.ofActivities(APP),
                SeriesKey.of(Metric.LOCAL_BINDERS, APP),
                SeriesKey.of(Metric.ACTIVITIES, APP));

        assertThat(Advice.forPhone(leak, Abilities.of(build(34, true))).advice())
                .isEqualTo(leak.advice());
    }
}
