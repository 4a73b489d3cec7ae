package dev.binderwatch.framework;

import dev.binderwatch.framework.phone.Phone;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An API level whose jar {@code lab/framework/run} has fetched. */
record Release(int api) {
    static final String CHOSEN = "dev.binderwatch.framework.Release#chosen";

    static Stream<Release> chosen() {
        return Pattern.compile(",")
                .splitAsStream(System.getProperty("framework.apis"))
                .map(api -> new Release(Integer.parseInt(api)));
    }

    Phone boot() throws IOException {
        return boot(true);
    }

    Phone boot(boolean debuggable) throws IOException {
        return new Phone(jar(), debuggable);
    }

    Path jar() {
        return Path.of(System.getProperty("framework.jars"), "api" + api + ".jar");
    }

    @Override
    public String toString() {
        return "API " + api;
    }
}
