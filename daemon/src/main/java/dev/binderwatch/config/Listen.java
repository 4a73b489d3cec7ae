package dev.binderwatch.config;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.text.UserError;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The address that HTTP is served on. Port 0 takes any free one. */
public record Listen(String host, int port) {
    public static final Listen DEFAULT = new Listen("127.0.0.1", 29137);

    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9a-fA-F:.]+)\\]|([\\w.-]+)):(\\d{1,5})");

    public static Listen parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
            throw new UserError("'" + text + "' is not HOST:PORT. Write it as in " + DEFAULT + ".");
        }
        return new Listen(requireNonNullElse(parts.group(1), parts.group(2)), Integer.parseInt(parts.group(3)));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
