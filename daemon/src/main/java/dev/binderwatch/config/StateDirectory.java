package dev.binderwatch.config;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Where each platform expects a program to keep its state. */
public final class StateDirectory {
    private StateDirectory() {}

    public static Path of(String osName, Map<String, String> environment) {
        String os = osName.toLowerCase(Locale.ROOT);
        Path home = from(environment, "HOME", Path.of(System.getProperty("user.home")));
        Path base;
        if (os.startsWith("windows")) {
            base = from(environment, "LOCALAPPDATA", home.resolve("AppData").resolve("Local"));
        } else if (os.startsWith("mac")) {
            base = home.resolve("Library").resolve("Application Support");
        } else {
            base = from(environment, "XDG_STATE_HOME", home.resolve(".local").resolve("state"));
        }
        return base.resolve("binderwatch");
    }

    private static Path from(Map<String, String> environment, String variable, Path otherwise) {
        String value = environment.getOrDefault(variable, "");
        return value.isBlank() ? otherwise : Path.of(value);
    }
}
