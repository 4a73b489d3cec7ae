package dev.binderwatch.registry;

import java.util.List;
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

    private Registries() {}

    public static @Nullable Registry named(String name) {
        return ALL.stream()
                .filter(registry -> registry.name().equals(name))
                .findFirst()
                .orElse(null);
    }
}
