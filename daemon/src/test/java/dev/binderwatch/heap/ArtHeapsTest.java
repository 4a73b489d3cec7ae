package dev.binderwatch.heap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.SharedFiles;
import dev.binderwatch.snapshot.HeapSummary;
import dev.binderwatch.snapshot.HeapSummary.ProxyGroup;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Heaps that Android 13's ART dumped of small programs, whose true counts are known. */
class ArtHeapsTest {
    private static HeapSummary heap(String name) throws IOException {
        return HeapAnalyzer.analyze(SharedFiles.resolve("android13/" + name + ".hprof"));
    }

    @Test
    void leakedGlobalReferencesAreCountedByClass() throws IOException {
        assertThat(heap("leaky").globalRootClasses().entrySet()).first().isEqualTo(Map.entry("Leak$Held", 860));
    }

    @Test
    void proxiesArePutDownToTheListThatKeepsThem() throws IOException {
        HeapSummary heap = heap("server");

        assertThat(heap.globalRootClasses()).containsEntry("B$Rec", 210);
        assertThat(heap.proxyGroups().get(0))
                .returns("B$Svc.mRecords", ProxyGroup::field)
                .returns(210, ProxyGroup::proxies)
                .returns(210, ProxyGroup::collectionSize);
    }

    @Test
    void anAppsStubsLeadToItsListenerAndItsStaticFieldsAreNamed() throws IOException {
        HeapSummary heap = heap("app");
        String screen = "com.example.app.MainScreen$";

        assertThat(heap.stubs().get(0))
                .isEqualTo(new HeapSummary.Stubs(
                        screen + "Transport", List.of(screen + "ListenerWrapper", screen + "ClipListener"), 20));
        assertThat(heap.proxyGroups())
                .extracting(ProxyGroup::field, ProxyGroup::proxies)
                .contains(tuple("com.example.app.App.clip", 1), tuple("com.example.app.App.lab", 1));
    }
}
