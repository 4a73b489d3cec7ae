package dev.binderwatch.metrics;

import dev.binderwatch.status.DeviceFigures;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Serves the last samples and never touches a device. Meters change under the lock that a scrape holds. */
public final class MetricsPage {
    public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Supplier<List<DeviceFigures>> devices;
    private final int top;
    private final Map<String, Shown> shown = new HashMap<>();

    /** One device's meters, and the figures that they show. */
    private static final class Shown {
        final Map<DeviceSamples.Id, Cell> cells = new HashMap<>();

        @Nullable
        DeviceFigures figures;
    }

    private final class Cell {
        final Meter meter;
        double value;

        Cell(DeviceSamples.Id id) {
            // Micrometer spells names with dots, and drops the suffix of an info metric unless that comes after one.
            String name = "binderwatch." + id.name().replace('_', '.');
            String[] labels = id.labels().toArray(String[]::new);
            meter = name.endsWith(".total")
                    ? FunctionCounter.builder(name, this, cell -> cell.value)
                            .description(id.help())
                            .tags(labels)
                            .register(registry)
                    : Gauge.builder(name, this, cell -> cell.value)
                            .description(id.help())
                            .tags(labels)
                            .register(registry);
        }
    }

    /** {@code devices} must return the same object for a device for as long as nothing about it changes. */
    public MetricsPage(Supplier<List<DeviceFigures>> devices, int top) {
        this.devices = devices;
        this.top = top;
    }

    /** A scrape does this too. Done ahead of one, it leaves the scrape only the devices that were sampled since. */
    public synchronized void refresh() {
        List<DeviceFigures> present = devices.get();
        Set<String> gone = new HashSet<>(shown.keySet());
        present.forEach(device -> gone.remove(device.status().serial()));
        gone.forEach(serial -> shown.remove(serial).cells.values().forEach(cell -> registry.remove(cell.meter)));
        present.forEach(this::show);
    }

    public synchronized byte[] scrape() throws IOException {
        refresh();
        ByteArrayOutputStream page = new ByteArrayOutputStream();
        registry.scrape(page);
        return page.toByteArray();
    }

    @SuppressWarnings("ReferenceEquality") // comparing by value would cost as much as the update that it saves
    private void show(DeviceFigures figures) {
        Shown device = shown.computeIfAbsent(figures.status().serial(), unused -> new Shown());
        if (device.figures == figures) {
            return;
        }
        device.figures = figures;
        Map<DeviceSamples.Id, Double> samples = DeviceSamples.of(figures, top);
        device.cells.entrySet().removeIf(entry -> {
            boolean gone = !samples.containsKey(entry.getKey());
            if (gone) {
                registry.remove(entry.getValue().meter);
            }
            return gone;
        });
        samples.forEach((id, value) -> device.cells.computeIfAbsent(id, Cell::new).value = value);
    }
}
