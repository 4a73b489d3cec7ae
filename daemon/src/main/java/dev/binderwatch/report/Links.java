package dev.binderwatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.finding.Finding;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/** The report's links. An anchor depends only on what it names, so a shared link holds in every later report. */
@API(status = API.Status.INTERNAL)
public final class Links {
    private static final Pattern WEB_ADDRESS = Pattern.compile("https?://[^\\s<>\"]*[^\\s<>\"'.,;:)]");

    private Links() {}

    public static String bug(String signature) {
        return anchor("bug", signature);
    }

    public static String finding(Finding finding) {
        return anchor("finding", finding.id());
    }

    public static String device(String serial) {
        return anchor("device", serial);
    }

    /** Relative, so that it also holds behind a proxy that serves the report under a path. */
    public static String export(Finding finding) {
        return "api/v1/export?id=" + URLEncoder.encode(finding.id(), UTF_8);
    }

    /** The web address in the text that names a known issue's bug. No other kind of address becomes a link. */
    public static Optional<String> webAddressIn(String text) {
        return WEB_ADDRESS.matcher(text).results().findFirst().map(MatchResult::group);
    }

    /** Browsers and chat programs disagree about decoding a percent sign in an anchor, so it has a tilde instead. */
    private static String anchor(String what, String name) {
        return what + "-"
                + URLEncoder.encode(name, UTF_8)
                        .replace("+", "%20")
                        .replace("*", "%2A")
                        .replace('%', '~');
    }
}
