package dev.binderwatch.adb;

import java.io.File;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts an adb server, which then outlives the daemon. */
final class AdbLauncher {
    private static final Logger LOG = LoggerFactory.getLogger(AdbLauncher.class);

    private AdbLauncher() {}

    /** Tries the SDK's adb, then the one on the path. If neither starts, the caller reports that no server answers. */
    static void start(int port) throws InterruptedException {
        Stream<String> inSdk = Stream.of("ANDROID_HOME", "ANDROID_SDK_ROOT")
                .map(System::getenv)
                .filter(Objects::nonNull)
                .map(sdk -> sdk + File.separator + "platform-tools" + File.separator + "adb");
        for (String adb : Stream.concat(inSdk, Stream.of("adb")).toList()) {
            try {
                Process process = new ProcessBuilder(adb, "-P", Integer.toString(port), "start-server")
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start();
                if (process.waitFor(15, TimeUnit.SECONDS) && process.exitValue() == 0) {
                    LOG.info(
                            "No adb server listened on port {}, so one was started; it stays when binderwatch ends.",
                            port);
                    return;
                }
                process.destroy();
            } catch (IOException e) {
                LOG.debug("Cannot run {}: {}", adb, e.getMessage());
            }
        }
    }
}
