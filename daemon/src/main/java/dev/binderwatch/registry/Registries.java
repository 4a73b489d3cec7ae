package dev.binderwatch.registry;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The registries that are read. A new one is listed here. */
public final class Registries {
    public static final List<Registry> ALL = List.of(
            new PendingIntents(),
            new ContentObservers(),
            new NetstatsCalls(),
            new AppOpsWatchers(),
            new Receivers(),
            new ProviderConnections(),
            new NetworkCallbacks(),
            new Alarms(),
            new TelephonyListeners());

    private static final Map<String, Registry> BY_NAME = Maps.uniqueIndex(ALL, Registry::name);

    private Registries() {}

    public static @Nullable Registry named(String name) {
        return BY_NAME.get(name);
    }
}
