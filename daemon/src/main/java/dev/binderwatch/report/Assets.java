package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import org.apiguardian.api.API;

/** The style and the script that every report carries in itself, so that it needs no network. */
@API(status = API.Status.INTERNAL)
public final class Assets {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";

    public static final String STYLE = read(UPLOT + "uPlot.min.css") + read("report.css");
    public static final String SCRIPT = read(UPLOT + "uPlot.iife.min.js") + read("chart.js") + read("report.js");

    private static final String SCRIPT_HASH = Base64.getEncoder()
            .encodeToString(Hashing.sha256().hashString(SCRIPT, UTF_8).asBytes());

    private Assets() {}

    /** The page may run only that script, and load nothing. A live one may ask its own daemon. */
    public static String policy(boolean live) {
        return "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + SCRIPT_HASH + "'"
                + (live ? "; connect-src 'self'" : "");
    }

    private static String read(String name) {
        try (InputStream in = requireNonNull(Assets.class.getResourceAsStream(name), name)) {
            // A browser drops CRs before it hashes a script.
            return new String(in.readAllBytes(), UTF_8).replace("\r", "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
