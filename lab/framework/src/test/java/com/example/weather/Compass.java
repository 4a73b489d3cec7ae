package com.example.weather;

import dev.binderwatch.framework.phone.Locations;

/** Makes the same call as {@link WeatherWidget}, and always undoes it. */
public final class Compass {
    private Compass() {}

    public static void show(Locations locations) throws Throwable {
        Object listener = locations.newListener();
        locations.requestLocationUpdates().invoke(listener);
        locations.removeUpdates().invoke(listener);
    }
}
