package dev.binderwatch.lab.sim;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** {@code am dumpheap} of one app, whose heap holds a stub for each location listener that the system keeps. */
final class AppHeapResponder implements Responder {
    private static final String TRANSPORT = "android.location.LocationManager$LocationListenerTransport";
    private static final String BOUND = "android.app.ActivityThread$AppBindData";

    private final String app;
    private final String listenerClass;
    private final IntSupplier listeners;
    private final Map<String, byte[]> files = new ConcurrentHashMap<>();

    AppHeapResponder(String app, String listenerClass, IntSupplier listeners) {
        this.app = app;
        this.listenerClass = listenerClass;
        this.listeners = listeners;
    }

    @Override
    public @Nullable Reply answer(Call call) throws IOException {
        if (call.words().contains("dumpheap")) {
            return isOfApp(call) ? dump(call.last()) : null;
        }
        byte[] file = files.get(call.last());
        return file == null
                ? null
                : switch (call.words().get(0)) {
                    case "ls" -> Reply.of("-rw------- 1 shell shell " + file.length + " 2026-01-01 00:00 heap\n");
                    case "cat" -> Reply.of(file);
                    case "rm" -> Reply.failed("", files.remove(call.last()) == null ? 1 : 0);
                    default -> null;
                };
    }

    private boolean isOfApp(Call call) {
        return call.phone()
                .state()
                .process(Integer.parseInt(call.words().get(call.words().size() - 2)))
                .filter(process -> process.name().equals(app))
                .isPresent();
    }

    private Reply dump(String path) throws IOException {
        Path dump = Files.createTempFile("simulated", ".hprof");
        try {
            try (HeapBuilder heap = new HeapBuilder(dump)) {
                heap.type(BOUND, "processName");
                heap.object(BOUND, heap.string(app));
                heap.type("android.os.Binder");
                heap.subtype(TRANSPORT, "android.os.Binder", "mListener");
                heap.type(listenerClass);
                for (int left = listeners.getAsInt(); left > 0; left--) {
                    heap.globalRoot(heap.object(TRANSPORT, heap.object(listenerClass)));
                }
            }
            files.put(path, Files.readAllBytes(dump));
        } finally {
            Files.delete(dump);
        }
        return Reply.of("Waiting for dump to finish...\n");
    }
}
