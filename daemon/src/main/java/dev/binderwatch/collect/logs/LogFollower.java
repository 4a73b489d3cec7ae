package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.binderwatch.adb.Transport;
import dev.binderwatch.catalogue.Catalogue;
import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.CommandRunner;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.parse.Source;
import dev.binderwatch.text.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows a device's logcat, filtered on the device, and takes up where it left off after a reconnect. */
final class LogFollower implements AutoCloseable {
    /** The first release with a crash buffer, and whose logcat can start at a time. */
    private static final int ANDROID_5 = 21;

    private static final Pattern TIME = Pattern.compile("\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d\\.\\d{3}");
    private static final int MAX_PENDING = 4_000_000;
    private static final int MAX_LINE = 262_144;
    private static final int REMEMBERED_LINES = 2_048;

    /** The rows of a dump come within milliseconds, so a pause this long is never inside one. */
    private static final long PAUSE_NANOS = Duration.ofMillis(400).toNanos();

    /** The device's date is read to the second, and a moment before the stream starts. */
    private static final double CLOCK_SLACK_SECONDS = 5;

    private final String serial;
    private final Transport transport;
    final TestLog tests = new TestLog();
    private ByteArrayOutputStream pending = new ByteArrayOutputStream();
    private final long[] recent = new long[REMEMBERED_LINES];
    private int lines;
    private int settled;
    private long lastLineAt;
    private long settledAt = System.nanoTime();
    private long bytes;
    private @Nullable String time;
    private @Nullable String skipped;
    private @Nullable String lastWords;
    private Ending ending = Ending.EXITED;
    private boolean overflowed;
    private @Nullable InputStream stream;
    private @Nullable Thread reader;

    /** The lines that are new, among the old ones that logcat sends first when it was given no time to start at. */
    private record Window(LocalDateTime from, @Nullable LocalDateTime now, long openedNanos) {
        boolean excludes(String stamp) {
            double open = (System.nanoTime() - openedNanos) / 1e9;
            LocalDateTime time = open < CrashWatch.BACKLOG.toSeconds() ? LogTime.parse(stamp) : null;
            return time != null
                    && (LogTime.secondsBetween(from, time) < 0
                            || (now != null && LogTime.secondsBetween(now, time) > open + CLOCK_SLACK_SECONDS));
        }
    }

    /** How a stream ended. */
    private enum Ending {
        EXITED("it ends at once"),
        CONNECTION_BROKE("the connection broke"),
        READER_DIED("its reader failed, which is a bug in binderwatch");

        final String words;

        Ending(String words) {
            this.words = words;
        }
    }

    LogFollower(String serial, Transport transport, @Nullable String time) {
        this.serial = serial;
        this.transport = transport;
        this.time = time != null && TIME.matcher(time).matches() ? time : null;
    }

    synchronized boolean running() {
        return reader != null && reader.isAlive();
    }

    synchronized @Nullable String time() {
        return time;
    }

    /** Why the stream is not running: what logcat or the shell said last that was no log line, if anything. */
    synchronized CollectionFailure failure() {
        if (lastWords == null || ending == Ending.READER_DIED) {
            return new CollectionFailure(CollectionFailure.Cause.BAD_OUTPUT, ending.words);
        }
        try {
            Visit.check(Dump.of("logcat", lastWords.getBytes(ISO_8859_1)), Source.LOG);
            return new CollectionFailure(CollectionFailure.Cause.BAD_OUTPUT, lastWords);
        } catch (CollectionFailure e) {
            return e;
        }
    }

    /** Leaves out the lines at the bookmark itself, which logcat sends again and an earlier run has read. */
    synchronized void skipBookmarked() {
        skipped = time;
    }

    /** Where the next start begins: at the device's date, or with null at the start of its log. */
    synchronized void seek(@Nullable String date) {
        time = date != null && TIME.matcher(date).matches() ? date : null;
    }

    /**
     * Starts at the last line that was read. logcat takes a time to be in the present year, so a time from December
     * would keep it silent all through January. It is then given none, and the old lines are dropped here.
     *
     * @param clock null if the device's date is not known
     */
    synchronized void start(int sdk, boolean wholeLog, @Nullable DeviceClock clock) {
        LocalDateTime last = LogTime.parse(time);
        boolean lastYear =
                clock != null && last != null && last.isAfter(clock.date().plusDays(1));
        open(
                sdk,
                wholeLog,
                last != null && (lastYear || sdk < ANDROID_5) ? new Window(last, null, System.nanoTime()) : null);
    }

    /** Starts at a time after the date was set back. The log then holds old lines whose times are still to come. */
    synchronized void startAfterSetBack(int sdk, LocalDateTime from, DeviceClock clock) {
        close();
        time = LogTime.format(from);
        open(sdk, true, new Window(from, clock.date(), System.nanoTime()));
    }

    private void open(int sdk, boolean wholeLog, @Nullable Window window) {
        String from = window != null ? "" : time != null ? " -T " + CommandRunner.quote(time) : wholeLog ? "" : " -T 1";
        String buffers = Catalogue.logBuffers().stream()
                .filter(buffer -> sdk >= ANDROID_5 || !buffer.equals("crash"))
                .collect(Collectors.joining(" -b ", "-b ", sdk >= ANDROID_5 ? from : ""));
        String filter = Stream.concat(Stream.of(TestLog.FILTER), Catalogue.logFilter().stream())
                .map(spec -> spec.startsWith("*") ? CommandRunner.quote(spec) : spec)
                .collect(Collectors.joining(" "));
        InputStream in = transport.open("logcat " + buffers + " -v threadtime " + filter + " 2>&1");
        Set<Long> seen = LongStream.of(recent).boxed().collect(Collectors.toSet());

        stream = in;
        lastWords = null;
        reader = Threads.start("logcat " + serial, () -> follow(in, seen, window));
    }

    private void follow(InputStream source, Set<Long> seen, @Nullable Window window) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] buffer = new byte[8_192];
        Ending end = Ending.READER_DIED;
        try (source) {
            for (int count; (count = source.read(buffer)) >= 0; ) {
                for (int i = 0; i < count; i++) {
                    if (buffer[i] == '\n') {
                        accept(line.toString(ISO_8859_1), seen, window);
                        line.reset();
                    } else if (line.size() < MAX_LINE) {
                        line.write(buffer[i]);
                    }
                }
            }
            end = Ending.EXITED;
        } catch (IOException e) {
            end = Ending.CONNECTION_BROKE;
        } finally {
            synchronized (this) {
                ending = end;
            }
            tests.logBroke();
        }
    }

    private synchronized void accept(String line, Set<Long> seen, @Nullable Window window) {
        bytes += line.length() + 1;
        Matcher stamp = TIME.matcher(line);
        long hash = (long) line.hashCode() << 20 ^ line.length();
        if (!stamp.lookingAt()) {
            lastWords = line.startsWith("-----") || line.isBlank()
                    ? lastWords
                    : line.substring(0, Math.min(160, line.length())).strip();
        } else if (seen.contains(hash)
                || stamp.group().equals(skipped)
                || (window != null && window.excludes(stamp.group()))) {
            return;
        } else {
            time = stamp.group();
            recent[Math.floorMod(lines++, recent.length)] = hash;
            if (tests.take(line)) {
                return;
            }
        }
        settle();
        lastLineAt = System.nanoTime();
        if (pending.size() < MAX_PENDING) {
            pending.writeBytes((line + "\n").getBytes(ISO_8859_1));
        } else {
            overflowed = true;
        }
    }

    private void settle() {
        long now = System.nanoTime();
        // A log that is never quiet for long must not hold a crash back: the longer the wait, the shorter a pause will
        // do.
        long pause = PAUSE_NANOS >> Math.min(20, (now - settledAt) / PAUSE_NANOS / 2);
        if (now - lastLineAt > pause || pending.size() == settled || pending.size() - settled > MAX_PENDING / 8) {
            settled = pending.size();
            settledAt = now;
        }
    }

    /** The lines up to the last pause, or with {@code all} every line. */
    synchronized byte[] drain(boolean all) {
        settle();
        byte[] text = pending.toByteArray();
        int end = all ? text.length : settled;
        // A new buffer, since the old one would keep the size of its largest burst.
        pending = new ByteArrayOutputStream();
        pending.write(text, end, text.length - end);
        settled = 0;
        return Arrays.copyOf(text, end);
    }

    /** Whether lines wait for a later {@link #drain}. */
    synchronized boolean holdsLines() {
        return pending.size() > 0;
    }

    /** Whether lines were dropped since the last call, because more came than a poll could take. */
    synchronized boolean takeOverflow() {
        boolean taken = overflowed;
        overflowed = false;
        return taken;
    }

    /** The bytes read since the last call. */
    synchronized long takeBytes() {
        long taken = bytes;
        bytes = 0;
        return taken;
    }

    @Override
    public synchronized void close() {
        try {
            if (stream != null) {
                stream.close();
            }
        } catch (IOException e) {
            ending = Ending.CONNECTION_BROKE;
        }
        reader = null;
    }
}
