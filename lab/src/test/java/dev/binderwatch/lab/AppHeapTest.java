package dev.binderwatch.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Rules;
import dev.binderwatch.heap.HeapAnalyzer;
import dev.binderwatch.lab.sim.HeapBuilder;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.snapshot.HeapSummary;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An app's heap, with the fields that Android's own stubs have. */
class AppHeapTest {
    private static final String TRANSPORT = "android.location.LocationManager$LocationListenerTransport";
    private static final String RECEIVER = "android.app.LoadedApk$ReceiverDispatcher$InnerReceiver";
    private static final String DISPATCHER = "android.app.LoadedApk$ReceiverDispatcher";
    private static final String OBSERVER = "android.database.ContentObserver$Transport";
    private static final String WEAK = "java.lang.ref.WeakReference";

    @TempDir
    Path dir;

    private Path heap(int listeners) {
        Path file = dir.resolve(listeners + ".hprof");
        try (HeapBuilder heap = new HeapBuilder(file)) {
            heap.type("android.app.ActivityThread$AppBindData", "processName");
            heap.object("android.app.ActivityThread$AppBindData", heap.string("com.demo.debug"));
            heap.type("android.os.Binder");
            heap.type("android.content.Context");
            heap.type(WEAK, "referent");
            heap.subtype(TRANSPORT, "android.os.Binder", "mExecutor", "mListener");
            heap.subtype(RECEIVER, "android.os.Binder", "mDispatcher");
            heap.subtype(OBSERVER, "android.os.Binder", "mContentObserver");
            heap.type(DISPATCHER, "mContext", "mReceiver");
            heap.subtype("com.demo.MainActivity", "android.content.Context");
            heap.type("com.demo.MapFragment$3", "this$0", "val$zoom");
            heap.type("com.demo.BatteryReceiver");
            heap.type("com.demo.Gallery");
            heap.type("io.acme.Watcher", "callback");
            long activity = heap.object("com.demo.MainActivity");
            heap.type("com.demo.Worker");
            long executor = heap.object("com.demo.Worker");
            long zoom = heap.string("7");
            for (int i = 0; i < listeners; i++) {
                heap.globalRoot(
                        heap.object(TRANSPORT, executor, heap.object("com.demo.MapFragment$3", activity, zoom)));
            }
            for (int i = 0; i < 3; i++) {
                long dispatcher = heap.object(DISPATCHER, activity, heap.object("com.demo.BatteryReceiver"));
                heap.globalRoot(heap.object(RECEIVER, heap.object(WEAK, dispatcher)));
            }
            heap.globalRoot(heap.object(OBSERVER, heap.object("io.acme.Watcher", heap.object("com.demo.Gallery"))));
        }
        return file;
    }

    private static List<Finding> findings(Path heap) {
        Analysis analysis = new Analysis(
                Rules.DEFAULTS, Duration.ofSeconds(1), InputStream.nullInputStream(), Instant.EPOCH, round -> {});
        analysis.add(heap);
        return analysis.finish().findings();
    }

    @Test
    void eachStubLeadsToTheAppsOwnClassPastWeakReferencesContextsExecutorsAndLibraries() throws IOException {
        assertThat(HeapAnalyzer.analyze(heap(400)).stubs())
                .extracting(HeapSummary.Stubs::count, HeapSummary.Stubs::title)
                .containsExactly(
                        tuple(400, "LocationListenerTransport, each holding com.demo.MapFragment$3"),
                        tuple(3, "InnerReceiver, each holding com.demo.BatteryReceiver"),
                        tuple(1, "ContentObserver$Transport, each holding com.demo.Gallery"));
    }

    @Test
    void thousandsAreAFindingAndHundredsAreNot() {
        assertThat(findings(heap(400))).isEmpty();
        assertThat(findings(heap(3_000))).singleElement().satisfies(finding -> {
            assertThat(finding.kind()).isEqualTo(Kind.LOCAL_BINDER_GROWTH);
            assertThat(finding.holder()).isEqualTo("com.demo.debug");
            assertThat(finding.summary())
                    .contains("LocationListenerTransport, each holding com.demo.MapFragment$3", "3,000");
        });
    }
}
