package dev.binderwatch.framework.phone;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.framework.jvm.Android;
import dev.binderwatch.framework.jvm.Answer;
import dev.binderwatch.framework.jvm.Mirror;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * An app's LocationManager, whose calls go through the real AIDL proxy and BinderProxy to a stand-in for the service.
 * They are given as method handles, which unlike reflection put no frame between the app's line and the SDK.
 */
public final class Locations {
    private static final String SERVICE = "android.location.ILocationManager";
    private static final String LISTENER = "android.location.LocationListener";

    private final Android android;
    private final IdentityHashMap<Object, App.Held> registered = new IdentityHashMap<>();
    private @Nullable App app;
    private @Nullable Object manager;
    private @Nullable Object lastWritten;

    /** Must come before any class loads. */
    Locations(Android android) {
        this.android = android;
        android.hear(
                call -> lastWritten = call.arguments()[1] == null ? lastWritten : call.argument(1),
                "Parcel.nativeWriteStrongBinder");
        android.on(this::transact, "BinderProxy.transactNative");
    }

    /** A phone has one copy of Android's classes, and so one tracker of calls: only one app can use this. */
    void giveTo(App client, Object serviceProxy) {
        if (app != null) {
            throw new IllegalStateException(app.name() + " has the phone's one LocationManager");
        }
        app = client;
        manager = android.type("android.location.LocationManager")
                .make(
                        android.blank("android.content.Context"),
                        android.type(SERVICE + "$Stub$Proxy").make(serviceProxy))
                .object();
    }

    boolean belongsTo(App other) {
        return other == app;
    }

    private Object transact(Answer.Call call) {
        Object listener = requireNonNull(lastWritten);
        Mirror codes = android.type(SERVICE + "$Stub");
        if (call.number(0)
                == codes.get("TRANSACTION_requestLocationUpdates|TRANSACTION_registerLocationListener")
                        .number()) {
            registered.computeIfAbsent(
                    listener, unused -> requireNonNull(app).listen("android.location.ILocationListener"));
        } else if (call.number(0)
                == codes.get("TRANSACTION_removeUpdates|TRANSACTION_unregisterLocationListener")
                        .number()) {
            requireNonNull(registered.remove(listener)).release();
        }
        return true;
    }

    public Object newListener() {
        return android.implement(LISTENER, call -> null);
    }

    /** Takes a listener. */
    public MethodHandle requestLocationUpdates() throws ReflectiveOperationException {
        Mirror looper = android.blank("android.os.Looper");
        MethodHandle request = method(
                "requestLocationUpdates",
                String.class,
                long.class,
                float.class,
                android.type(LISTENER).type(),
                looper.type());
        return MethodHandles.insertArguments(
                MethodHandles.insertArguments(request, 0, "gps", 1_000L, 0f), 1, looper.object());
    }

    /** Takes a listener. */
    public MethodHandle removeUpdates() throws ReflectiveOperationException {
        return method("removeUpdates", android.type(LISTENER).type());
    }

    private MethodHandle method(String name, Class<?>... parameters) throws ReflectiveOperationException {
        return MethodHandles.publicLookup()
                .bind(requireNonNull(manager), name, MethodType.methodType(void.class, parameters));
    }
}
