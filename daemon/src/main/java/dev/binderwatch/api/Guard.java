package dev.binderwatch.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import dev.binderwatch.config.Config;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides who may ask: no web page in the user's browser, and away from loopback nobody without the token. */
final class Guard {
    private static final Pattern LOOPBACK_HOST =
            Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1\\])(:\\d{1,5})?");

    private final boolean loopback;
    private final @Nullable String token;

    Guard(boolean loopback, @Nullable String token) {
        this.loopback = loopback;
        this.token = token;
    }

    void check(String path, Headers headers) {
        String host = headers.getFirst("Host");
        // A page can point a name of its own at 127.0.0.1, and is then same-origin; the Host header gives it away.
        if (loopback && host != null && !LOOPBACK_HOST.matcher(host).matches()) {
            throw new Refusal(
                    403,
                    "This daemon only answers to localhost or 127.0.0.1. To reach it by another name, give --listen and a token.");
        }
        String origin = headers.getFirst("Origin");
        String site = headers.getFirst("Sec-Fetch-Site");
        boolean foreignOrigin = origin != null && !origin.equals("http://" + host) && !origin.equals("https://" + host);
        boolean followedLink = path.equals("/") && "document".equals(headers.getFirst("Sec-Fetch-Dest"));
        if (foreignOrigin || (site != null && site.endsWith("-site") && !followedLink)) {
            throw new Refusal(403, "Requests from other web pages are refused.");
        }
        if (token != null
                && !path.equals("/metrics")
                && !MessageDigest.isEqual(
                        token.getBytes(UTF_8), offered(headers).getBytes(UTF_8))) {
            throw new Refusal(
                    401,
                    "This daemon needs its token. Send 'Authorization: Bearer TOKEN', or set " + Config.TOKEN_VARIABLE
                            + " for the shell.");
        }
    }

    /** A bearer token, or the password of basic authentication, which is what a browser can send. */
    private static String offered(Headers headers) {
        String[] words =
                requireNonNullElse(headers.getFirst("Authorization"), "").split(" +", 2);
        if (words.length < 2 || !words[0].equalsIgnoreCase("Basic")) {
            return words.length == 2 && words[0].equalsIgnoreCase("Bearer") ? words[1] : "";
        }
        try {
            String pair = new String(Base64.getDecoder().decode(words[1]), UTF_8);
            return pair.substring(pair.indexOf(':') + 1);
        } catch (IllegalArgumentException e) {
            return "";
        }
    }
}
