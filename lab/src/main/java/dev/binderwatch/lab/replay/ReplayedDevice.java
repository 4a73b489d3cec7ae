package dev.binderwatch.lab.replay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.lab.wire.LabDevice;
import dev.binderwatch.text.UserError;
import dev.binderwatch.transcript.Exchange;
import dev.binderwatch.transcript.MarkedCommand;
import dev.binderwatch.transcript.Transcript;
import dev.binderwatch.transcript.TranscriptFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers each command as the saved device did, and as slowly. Only its uptime moves on. */
public final class ReplayedDevice implements LabDevice {
    /** The part of a command that says what it asks. The rest differs between releases of binderwatch. */
    private static final Pattern SUBJECT = Pattern.compile("\\bperfetto(?= -)|^logcat\\b|dumpsys .*?(?= 2>&1)");

    /** What the settings and the release change in a command without changing what it asks. */
    private static final Pattern INCIDENTAL =
            Pattern.compile("(?<=dumpsys) -t \\d+|(?<=grep -E ).*(?= \\S+/stats)| 2>&1$");

    private static final Pattern UPTIME = Pattern.compile("\\A\\d+\\.\\d+");
    private static final int NOT_FOUND = 127;
    private static final int POLL_MILLIS = 100;

    private final Map<String, Exchange> answers = new HashMap<>();
    private final Set<String> unanswered = ConcurrentHashMap.newKeySet();
    private final long startedNanos = System.nanoTime();

    public ReplayedDevice(Transcript.Device saved) {
        saved.exchanges().forEach(exchange -> answers.put(key(exchange.command()), exchange));
    }

    /** The devices in a file. */
    public static List<ReplayedDevice> of(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return TranscriptFile.read(in).devices().stream()
                    .map(ReplayedDevice::new)
                    .toList();
        } catch (IOException e) {
            throw new UserError("Cannot read " + file + ": " + UserError.reason(e) + ".", e);
        } catch (UserError e) {
            throw new UserError("Cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    /** The commands that were asked and that the file does not hold. They were answered as not found. */
    public Set<String> unanswered() {
        return Set.copyOf(unanswered);
    }

    private static String key(String command) {
        Matcher subject = SUBJECT.matcher(command);
        return INCIDENTAL.matcher(subject.find() ? subject.group() : command).replaceAll("");
    }

    @Override
    public void exec(String line, Session session) throws IOException, InterruptedException {
        MarkedCommand asked = MarkedCommand.parse(line);
        Exchange saved = answers.get(key(asked.command()));
        if (saved == null) {
            unanswered.add(asked.command());
            session.write("sh: the answer to this command: not found\n");
            end(asked, NOT_FOUND, session);
            return;
        }
        if (saved.end() == Exchange.End.WHOLE) {
            Thread.sleep(saved.millis());
        }
        session.write(saved.command().contains("/proc/uptime") ? advanced(saved.output()) : saved.output());
        switch (saved.end()) {
            case WHOLE -> end(asked, requireNonNullElse(saved.exitCode(), 0), session);
            case CUT -> Thread.sleep(saved.millis());
            case OPEN -> {
                while (session.open()) {
                    Thread.sleep(POLL_MILLIS);
                }
            }
        }
    }

    private static void end(MarkedCommand asked, int exitCode, Session session) throws IOException {
        if (asked.marker() != null) {
            session.write(asked.marker() + exitCode + "\n");
        }
    }

    private byte[] advanced(byte[] uptime) {
        double passed = (System.nanoTime() - startedNanos) / 1e9;
        return UPTIME.matcher(new String(uptime, ISO_8859_1))
                .replaceFirst(then -> String.format(Locale.ROOT, "%.2f", Double.parseDouble(then.group()) + passed))
                .getBytes(ISO_8859_1);
    }
}
