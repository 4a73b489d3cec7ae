package dev.binderwatch.parse.dumps;

import static java.util.Objects.requireNonNull;

import dev.binderwatch.parse.Source;
import dev.binderwatch.parse.lines.Line;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows the frame of a bugreport: its header, and which section the present line is in. */
public final class Bugreport {
    private static final String START = "== dumpstate: ";
    private static final Pattern UPTIME_PART = Pattern.compile("(\\d{1,5}) (week|day|hour|minute)");
    private static final Map<String, Integer> SECONDS =
            Map.of("week", 604_800, "day", 86_400, "hour", 3_600, "minute", 60);

    /** meminfo's clock is exact but comes some way into the report; the header's is cut to minutes. */
    private static final double CLOCKS_AGREE_SECONDS = 300;

    private boolean started;
    private boolean done;
    private boolean inHeader;
    private boolean currentTraces;
    private boolean logs;
    private boolean loose;
    private boolean stale;
    private @Nullable Long takenAt;
    private @Nullable Double headerUptime;
    private @Nullable Double meminfoUptime;

    /** Whether the line is the first of a bugreport's header. */
    public static boolean opens(Line line) {
        return line.startsWith(START) && line.isDigit(START.length());
    }

    /** Returns true if the line starts a new section. */
    public boolean accept(Line line) {
        switch (line.at(0)) {
            case '=' -> start(line);
            case 'U' -> readUptime(line);
            case '-' -> {
                if (line.startsWith("------ ") && Character.isLetterOrDigit(line.at(7)) && line.endsWith(" ------")) {
                    enter(line.text(7, line.length() - 7));
                    return true;
                }
            }
            default -> {}
        }
        return false;
    }

    private void start(Line line) {
        if (!line.startsWith(START)) {
            return;
        }
        done |= line.has(START.length(), "done");
        if (!started && opens(line)) {
            started = true;
            inHeader = true;
            try {
                takenAt = LocalDateTime.parse(
                                line.text(START.length(), START.length() + 19).replace(' ', 'T'))
                        .toEpochSecond(ZoneOffset.UTC);
            } catch (DateTimeParseException e) {
                // A vendor's own date format: the snapshot is then timed by its uptime.
                takenAt = null;
            }
        }
    }

    private void readUptime(Line line) {
        if (inHeader && line.startsWith("Uptime: up ")) {
            double seconds = 0;
            for (Matcher part = UPTIME_PART.matcher(line.excerpt()); part.find(); ) {
                seconds += Double.parseDouble(part.group(1)) * requireNonNull(SECONDS.get(part.group(2)));
                headerUptime = seconds;
            }
        } else if (started && meminfoUptime == null && line.startsWith("Uptime: ")) {
            long millis = line.longAt(line.after(" Realtime: ", 0));
            meminfoUptime = millis < 0 ? null : Double.valueOf(millis / 1000.0);
        }
    }

    private void enter(String title) {
        inHeader = false;
        currentTraces = title.startsWith("VM TRACES JUST NOW");
        stale = title.contains("ANR") || title.startsWith("TOMBSTONE") || title.startsWith("DROPBOX");
        loose = title.startsWith("PROCESSES") || title.startsWith("SYSTEM PROPERTIES");
        logs = Stream.of(
                        "SYSTEM LOG",
                        "MAIN LOG",
                        "CRASH LOG",
                        "EVENT LOG",
                        "RADIO LOG",
                        "KERNEL LOG",
                        "LAST LOGCAT",
                        "TOMBSTONE",
                        "DROPBOX")
                .anyMatch(title::startsWith);
    }

    public boolean started() {
        return started;
    }

    public boolean done() {
        return done;
    }

    /** Whether a dump without a heading can start here. */
    public boolean holdsLooseText() {
        return !started || loose;
    }

    /** Old ANRs and tombstones describe another moment, so they give crashes but no counts. */
    public boolean allows(Source source) {
        return !started
                || switch (source) {
                    case TRACES -> currentTraces;
                    case LOG -> logs;
                    default -> !stale;
                };
    }

    @Nullable
    public Long takenAt() {
        return takenAt;
    }

    @Nullable
    public Double uptimeSeconds() {
        boolean agree = headerUptime == null
                || (meminfoUptime != null && Math.abs(meminfoUptime - headerUptime) < CLOCKS_AGREE_SECONDS);
        return agree ? meminfoUptime : headerUptime;
    }
}
