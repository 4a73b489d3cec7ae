package dev.binderwatch.snapshot;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One process. */
public record ProcessInfo(
        int pid, @Nullable Integer parentPid, @Nullable Integer uid, String name) {
    public static final String SYSTEM_SERVER = "system_server";

    /** What a process is called when a text gives neither its name nor its pid. */
    public static final String UNKNOWN = "unknown";

    private static final String UNNAMED = "pid ";
    private static final Pattern USER = Pattern.compile(" \\(user (\\d{1,5})\\)$");

    /** The instance follows the service's class, which unlike a process's own suffix has dots. */
    private static final Pattern INSTANCE = Pattern.compile("(:[^:.]*+\\.[^:]*+):[\\w.]++");

    /** ActivityManager calls system_server {@code system}. In ps, that name belongs to a kernel thread. */
    public static String canonical(String name) {
        return name.equals("system") ? SYSTEM_SERVER : name;
    }

    /** The same app runs once for each Android user, under one name. This tells them apart, user 0 keeping the name. */
    public static String inUser(String name, int user) {
        return user <= 0 || USER.matcher(name).find() ? name : name + " (user " + user + ")";
    }

    /** The same for the user that a uid belongs to, if the uid is known. */
    public static String inUserOf(String name, @Nullable Integer uid) {
        return uid == null ? name : inUser(name, uid / Uids.PER_USER);
    }

    /** The user in a name that {@link #inUser} gave. */
    public static int userOf(String name) {
        Matcher user = USER.matcher(name);
        return user.find() ? Integer.parseInt(user.group(1)) : 0;
    }

    public static String withoutUser(String name) {
        return name.endsWith(")") ? USER.matcher(name).replaceFirst("") : name;
    }

    /** {@code com.app:remote} belongs to {@code com.app}, in any user. */
    public static String packageOf(String process) {
        int colon = process.indexOf(':');
        return colon > 0 ? process.substring(0, colon) : withoutUser(process);
    }

    /** Each instance of an isolated service, such as a browser's tab, has a process whose name ends in the instance. */
    public static String withoutInstance(String name) {
        return name.indexOf(':') < 0 ? name : INSTANCE.matcher(name).replaceFirst("$1");
    }

    /** What a process is called when no source names it. */
    public static String unnamed(int pid) {
        return UNNAMED + pid;
    }

    public static boolean isUnnamed(String name) {
        return name.startsWith(UNNAMED);
    }
}
