package dev.binderwatch.lab;

import static dev.binderwatch.lab.sim.LeakHeaps.HEALTHY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.detect.Rules;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.heap.HeapAnalyzer;
import dev.binderwatch.lab.sim.HeapBuilder;
import dev.binderwatch.lab.sim.Leak;
import dev.binderwatch.lab.sim.LeakHeaps;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.HeapSummary.Orphans;
import dev.binderwatch.snapshot.HeapSummary.ProxyGroup;
import dev.binderwatch.text.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapAnalysisTest {
    private static final String RECORD = "com.android.server.am.ServiceRecord";

    @TempDir
    Path dir;

    private Path dump() {
        return dir.resolve("a.hprof");
    }

    private HeapSummary heap(Leak leak, int count) throws IOException {
        LeakHeaps.write(dump(), leak, count, 100);
        return HeapAnalyzer.analyze(dump());
    }

    private List<Finding> findings() {
        Analysis analysis = new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(1), InputStream.nullInputStream(), Instant.EPOCH, round -> {});
        analysis.add(dump());
        return analysis.finish().findings();
    }

    @Test
    void aHealthyHeapHasNoOrphansAndNoFindings() throws IOException {
        HeapSummary heap = heap(Leak.NONE, 0);

        assertThat(heap.process()).isEqualTo("system_server");
        assertThat(heap.orphanedCallbacks()).isEmpty();
        assertThat(heap.heldOnlyByGlobalRoot()).isEmpty();
        assertThat(findings()).isEmpty();
    }

    @Test
    void stuckRecordsAreTheTopRootsButAListHoldsThem() throws IOException {
        HeapSummary heap = heap(Leak.STUCK_RECORDS, 700);

        assertThat(heap.globalRootClasses().entrySet()).first().isEqualTo(Map.entry(RECORD, 700 + HEALTHY));
        assertThat(heap.heldOnlyByGlobalRoot()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "DEAD_OWNERS, com.android.server.BluetoothManagerService.mProfiles, android.bluetooth.IBluetoothHeadset",
        "REBINDING, com.android.server.am.ActiveServices.mServiceConnections, android.app.IServiceConnection"
    })
    void proxiesAreGroupedByTheCollectionThatRetainsThemAndNeverByTheProxyMap(
            Leak leak, String field, String interfaceName) throws IOException {
        ProxyGroup group = heap(leak, 4_000).proxyGroups().get(0);

        assertThat(group)
                .extracting(
                        ProxyGroup::field, ProxyGroup::proxies, ProxyGroup::collectionSize, ProxyGroup::interfaceName)
                .containsExactly(field, 4_000 + HEALTHY, 4_000 + HEALTHY, interfaceName);
        assertThat(group.path())
                .startsWith("GC root", "com.android.server.LocalServices.sServices")
                .contains(field)
                .endsWith("android.os.BinderProxy");
        assertThat(findings())
                .extracting(Finding::kind, Finding::subject)
                .containsExactly(tuple(Kind.PROXY_GROWTH, interfaceName));
    }

    @Test
    void callbacksRegisteredAgainAreRootedButNotInTheirList() throws IOException {
        assertThat(heap(Leak.RELINKING, 900).orphanedCallbacks())
                .containsExactly(new Orphans(
                        "android.os.RemoteCallbackList$Callback",
                        "com.android.server.audio.AudioService.mRoutesObservers (android.media.IAudioRoutesObserver)",
                        900));
        assertThat(findings()).extracting(Finding::kind).containsExactly(Kind.DEATH_RECIPIENT_GROWTH);
    }

    @Test
    void recordsInACycleAreHeldOnlyByTheirGlobalRoot() throws IOException {
        assertThat(heap(Leak.CYCLE, 800).heldOnlyByGlobalRoot())
                .containsExactly(new Orphans(RECORD, Leak.CYCLE.component(), 800));
        assertThat(findings())
                .extracting(Finding::kind, Finding::subject)
                .containsExactly(tuple(Kind.BINDER_CYCLE, Leak.CYCLE.component()));
    }

    @Test
    void aLongLinkedListIsOneGroup() throws IOException {
        try (HeapBuilder heap = new HeapBuilder(dump())) {
            heap.type("android.os.BinderProxy");
            heap.type("java.util.LinkedList$Node", "item", "next");
            heap.type("java.util.LinkedList", "first", "size#");
            long next = 0;
            for (int i = 0; i < 500; i++) {
                next = heap.object("java.util.LinkedList$Node", heap.object("android.os.BinderProxy"), next);
            }
            heap.staticField("a.Registry", "sTokens", heap.object("java.util.LinkedList", next, 500));
        }

        assertThat(HeapAnalyzer.analyze(dump()).proxyGroups())
                .extracting(ProxyGroup::field, ProxyGroup::proxies, ProxyGroup::collectionSize)
                .containsExactly(tuple("a.Registry.sTokens", 500, 500));
    }

    @Test
    void aCutDumpIsRefused() throws IOException {
        heap(Leak.NONE, 0);
        Files.write(dump(), Arrays.copyOf(Files.readAllBytes(dump()), (int) Files.size(dump()) - 2_001));

        assertThatThrownBy(this::findings).isInstanceOf(UserError.class).hasMessageContaining("cut");
    }
}
