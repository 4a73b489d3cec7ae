package com.example.weather;

import dev.binderwatch.framework.phone.Locations;

/** An app's code, in a package of its own so that a trace shows it as an app's. */
public final class WeatherWidget {
    public static final String LEAKING_LINE = "WeatherWidget.refresh(WeatherWidget.java:13)";

    private WeatherWidget() {}

    public static void refresh(Locations locations, boolean fixed) throws Throwable {
        Object listener = locations.newListener();
        locations.requestLocationUpdates().invoke(listener);
        if (fixed) {
            locations.removeUpdates().invoke(listener);
        }
    }
}
