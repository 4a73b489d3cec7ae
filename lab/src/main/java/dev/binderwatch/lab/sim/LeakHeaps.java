package dev.binderwatch.lab.sim;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToIntFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The heap of a system_server with one of the leaks, beside a few healthy objects of every kind that it involves. */
public final class LeakHeaps {
    public static final int HEALTHY = 5;

    private static final String PROXY = "android.os.BinderProxy";
    private static final String RECORD = "com.android.server.am.ServiceRecord";
    private static final String CALLBACK = "android.os.RemoteCallbackList$Callback";
    private static final String OBSERVER = "android.media.IAudioRoutesObserver$Stub$Proxy";
    private static final String HEADSET = "android.bluetooth.IBluetoothHeadset$Stub$Proxy";
    private static final String CONNECTION = "android.app.IServiceConnection$Stub$Proxy";

    private final HeapBuilder heap;
    private final List<Long> weakProxies = new ArrayList<>();

    private LeakHeaps(HeapBuilder heap) {
        this.heap = heap;
    }

    /** {@code filler} is the number of further small objects, each with a string: about 110 bytes apiece. */
    public static void write(Path file, Leak leak, int count, int filler) {
        try (HeapBuilder heap = new HeapBuilder(file)) {
            LeakHeaps dump = new LeakHeaps(heap);
            dump.types();
            ToIntFunction<Leak> leaked = kind -> kind == leak ? count : 0;
            long[] services = {
                dump.activityManager(
                        leaked.applyAsInt(Leak.REBINDING),
                        leaked.applyAsInt(Leak.STUCK_RECORDS),
                        leaked.applyAsInt(Leak.CYCLE)),
                dump.audio(leaked.applyAsInt(Leak.RELINKING)),
                dump.bluetooth(leaked.applyAsInt(Leak.DEAD_OWNERS) + leaked.applyAsInt(Leak.LISTENERS)),
                dump.filler(filler)
            };
            heap.staticField(
                    "android.os.BinderProxy$ProxyMap",
                    "sEntries",
                    heap.array(
                            dump.weakProxies.stream().mapToLong(Long::longValue).toArray()));
            heap.staticField("com.android.server.LocalServices", "sServices", heap.array(services));
        }
    }

    private void types() {
        heap.type("android.os.Binder");
        heap.type(PROXY);
        heap.type("java.lang.ref.Reference", "referent");
        heap.subtype("java.lang.ref.WeakReference", "java.lang.ref.Reference");
        heap.type("java.util.ArrayList", "elementData", "size#");
        heap.type("android.util.ArrayMap", "mArray", "mSize#");
        heap.type("android.os.RemoteCallbackList", "mCallbacks");
        heap.type(CALLBACK, "mCallback", "this$0");
        Stream.of(OBSERVER, HEADSET, CONNECTION).forEach(name -> heap.type(name, "mRemote"));
        heap.subtype(RECORD, "android.os.Binder", "shortInstanceName", "ams", "binder");
        heap.type("com.android.server.am.ConnectionRecord", "conn");
        heap.type("com.android.server.am.ActiveServices", "mServices", "mDestroyingServices", "mServiceConnections");
        heap.subtype("com.android.server.am.ActivityManagerService", "android.os.Binder", "mServices");
        heap.subtype("com.android.server.audio.AudioService", "android.os.Binder", "mRoutesObservers");
        heap.type("com.android.server.BluetoothManagerService$Profile", "mService");
        heap.subtype("com.android.server.BluetoothManagerService", "android.os.Binder", "mProfiles");
        heap.type("com.android.server.Filler", "name", "next", "a#", "b#");
    }

    private long proxy() {
        long proxy = heap.object(PROXY);
        weakProxies.add(heap.object("java.lang.ref.WeakReference", proxy));
        return proxy;
    }

    private long list(int size, LongSupplier element) {
        return heap.object(
                "java.util.ArrayList",
                heap.array(LongStream.generate(element).limit(size).toArray()),
                size);
    }

    private long activityManager(int connections, int stuck, int cycles) {
        long manager = heap.reserve();
        Function<String, LongSupplier> record = component -> () -> heap.globalRoot(heap.object(
                RECORD,
                heap.string(component),
                manager,
                component.equals(Leak.STUCK_RECORDS.component()) ? 0 : proxy()));
        // No list holds these: only the app's proxy does, through a global reference.
        LongStream.generate(record.apply(Leak.CYCLE.component())).limit(cycles).forEach(unused -> {});
        long active = heap.object(
                "com.android.server.am.ActiveServices",
                list(HEALTHY, record.apply("com.android.systemui/.MainService")),
                list(stuck, record.apply(Leak.STUCK_RECORDS.component())),
                list(
                        HEALTHY + connections,
                        () -> heap.object("com.android.server.am.ConnectionRecord", heap.object(CONNECTION, proxy()))));
        return heap.globalRoot(heap.objectAt(manager, "com.android.server.am.ActivityManagerService", active));
    }

    private long audio(int relinks) {
        long list = heap.reserve();
        long[] entries = new long[2 * HEALTHY];
        long observer = 0;
        for (int i = 0; i < HEALTHY; i++) {
            entries[2 * i] = proxy();
            observer = heap.object(OBSERVER, entries[2 * i]);
            entries[2 * i + 1] = heap.globalRoot(heap.object(CALLBACK, observer, list));
        }
        for (int i = 0; i < relinks; i++) {
            heap.globalRoot(heap.object(CALLBACK, observer, list));
        }
        heap.objectAt(
                list,
                "android.os.RemoteCallbackList",
                heap.object("android.util.ArrayMap", heap.array(entries), HEALTHY));
        return heap.globalRoot(heap.object("com.android.server.audio.AudioService", list));
    }

    private long bluetooth(int kept) {
        long profiles = list(
                HEALTHY + kept,
                () -> heap.object("com.android.server.BluetoothManagerService$Profile", heap.object(HEADSET, proxy())));
        return heap.globalRoot(heap.object("com.android.server.BluetoothManagerService", profiles));
    }

    private long filler(int count) {
        return list(count / 10, () -> {
            long next = 0;
            for (int i = 0; i < 10; i++) {
                next = heap.object(
                        "com.android.server.Filler", heap.string("a string of ordinary length, " + next), next, i, i);
            }
            return next;
        });
    }
}
