package dev.binderwatch.calls;

import dev.binderwatch.snapshot.ProcessInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Tells from a class's name whether it is Android's, a well-known library's, or the app's own. */
public final class Code {
    private static final Pattern ANDROID = Pattern.compile("(android\\.(?!support\\.|arch\\.)|javax?\\.|jdk\\.|sun\\."
            + "|com\\.sun\\.|dalvik\\.|libcore\\.|org\\.(json|xmlpull)\\."
            + "|com\\.android\\.(internal|server|modules|net|okhttp|org|i18n|icu|wifi\\.x|bluetooth\\.x)\\.).*");

    private static final Pattern LIBRARY = Pattern.compile("(androidx|android\\.(support|arch)|kotlinx?|okhttp3|okio"
            + "|retrofit2|dagger|io\\.(reactivex|flutter|sentry)|rx|coil3?|leakcanary|j\\$|(org\\.)?junit|org\\.chromium"
            + "|com\\.(squareup|bumptech|unity3d|facebook\\.react)"
            + "|com\\.google\\.(firebase|common|android\\.(gms|material|play|exoplayer2)))\\..*");

    private Code() {}

    public static boolean isAndroid(String className) {
        return ANDROID.matcher(className).matches();
    }

    /** Whether the class is neither Android's nor a well-known library's. */
    public static boolean mayBeApp(String className) {
        return !isAndroid(className) && !LIBRARY.matcher(className).matches();
    }

    /**
     * How the names of an app's own classes may start, the likeliest first. Build variants add to the application id, and
     * an app's modules often share only the start of it, so each shorter form down to two words follows.
     */
    public static List<String> prefixesOf(String process) {
        List<String> prefixes = new ArrayList<>();
        for (String name = ProcessInfo.packageOf(process);
                name.contains(".");
                name = name.substring(0, name.lastIndexOf('.'))) {
            prefixes.add(name + ".");
        }
        return prefixes;
    }
}
