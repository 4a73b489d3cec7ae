package dev.binderwatch.snapshot;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads uids as the framework prints them. */
public final class Uids {
    public static final int SYSTEM = 1_000;
    public static final int PER_USER = 100_000;

    private static final int FIRST_APP = 10_000;
    private static final int FIRST_ISOLATED = 99_000;
    private static final int FIRST_APP_ZYGOTE_ISOLATED = 90_000;
    private static final Pattern FORMATTED = Pattern.compile("u(\\d{1,4})(ai|a|i|s)(\\d{1,5})");

    private static final String UNNAMED = "uid ";

    private Uids() {}

    /** What a uid is called when no single package or process stands for it. */
    public static String unnamed(int uid) {
        return UNNAMED + uid;
    }

    /** The uid in a name that {@link #unnamed} gave; null for any other name. */
    public static @Nullable Integer ofUnnamed(String name) {
        return name.startsWith(UNNAMED) ? parse(name.substring(UNNAMED.length())) : null;
    }

    /** {@code 1000}, {@code u0a231} or {@code u10s1000}; null for anything else. */
    public static @Nullable Integer parse(String text) {
        Matcher uid = FORMATTED.matcher(text);
        if (!uid.matches()) {
            return text.matches("\\d{1,9}") ? Integer.valueOf(text) : null;
        }
        int first =
                switch (uid.group(2)) {
                    case "a" -> FIRST_APP;
                    case "i" -> FIRST_ISOLATED;
                    case "ai" -> FIRST_APP_ZYGOTE_ISOLATED;
                    default -> 0;
                };
        return Integer.parseInt(uid.group(1)) * PER_USER + first + Integer.parseInt(uid.group(3));
    }
}
