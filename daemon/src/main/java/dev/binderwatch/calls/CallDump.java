package dev.binderwatch.calls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.snapshot.ProcessInfo;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What {@code am trace-ipc stop} writes: for each traced process, the stacks of its Binder calls with their counts. */
public final class CallDump {
    private static final String HEADING = "Binder transaction traces for all processes.";
    private static final String PROCESS = "Traces for process: ";
    private static final Pattern COUNT = Pattern.compile("Count: (\\d{1,9})");
    private static final Pattern FIRST_TRACE =
            Pattern.compile("(?m)^\\h*Count: \\d+\\s+Trace: java\\.lang\\.Throwable");
    private static final int MAX_NAMED = 5;

    private final List<Section> sections;
    private final boolean cut;

    /** The calls that were made from one stack. Its frames begin with the caller of {@code BinderProxy.transact}. */
    record Trace(int count, List<Frame> frames) {}

    /** One process. {@code failure} says why its calls are missing, as the end of a sentence. */
    record Section(
            String process, List<Trace> traces, @Nullable String failure) {}

    private CallDump(List<Section> sections, boolean cut) {
        this.sections = List.copyOf(sections);
        this.cut = cut;
    }

    /** Whether a text that starts like this is such a dump, or one process's part of it. */
    public static boolean recognises(String start) {
        return start.contains(HEADING)
                || start.stripLeading().startsWith(PROCESS)
                || FIRST_TRACE.matcher(start.replace('\u00a0', ' ')).find();
    }

    /** Reads UTF-8. */
    public static CallDump read(InputStream in) throws IOException {
        Parser parser = new Parser();
        BufferedReader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            parser.accept(line);
        }
        return parser.finish();
    }

    public static CallDump of(String text) {
        Parser parser = new Parser();
        text.lines().forEach(parser::accept);
        return parser.finish();
    }

    List<Section> sections() {
        return sections;
    }

    /** The same with each stack rewritten. */
    CallDump withStacks(UnaryOperator<List<Frame>> rewrite) {
        return new CallDump(
                sections.stream()
                        .map(section -> new Section(
                                section.process(),
                                section.traces().stream()
                                        .map(trace -> new Trace(trace.count(), rewrite.apply(trace.frames())))
                                        .toList(),
                                section.failure()))
                        .toList(),
                cut);
    }

    /** The part that the processes of one app wrote. */
    public CallDump ofApp(String app) {
        return new CallDump(
                sections.stream()
                        .filter(section ->
                                ProcessInfo.packageOf(section.process()).equals(ProcessInfo.packageOf(app)))
                        .toList(),
                cut);
    }

    /** The processes that Android asked for their calls. */
    public List<String> processes() {
        return sections.stream().map(Section::process).toList();
    }

    public boolean hasCalls() {
        return sections.stream().anyMatch(section -> !section.traces().isEmpty());
    }

    /** What the dump lacks, a sentence each. */
    public List<String> problems() {
        List<String> problems = new ArrayList<>();
        List<Section> failed =
                sections.stream().filter(section -> section.failure() != null).toList();
        failed.stream()
                .limit(MAX_NAMED)
                .forEach(section -> problems.add(
                        "The calls of " + section.process() + " are missing from the trace: " + section.failure()));
        if (failed.size() > MAX_NAMED) {
            problems.add("The calls of " + (failed.size() - MAX_NAMED) + " more processes are missing too.");
        }
        if (!hasCalls() && failed.isEmpty()) {
            problems.add("The trace holds no calls: either none were made, or `trace-ipc start` did not come first.");
        }
        if (cut) {
            problems.add("The trace ends in the middle of a stack, so calls and their undoing may be missing.");
        }
        return problems;
    }

    private static final class Parser {
        private final List<Section> sections = new ArrayList<>();
        private @Nullable String process;
        private List<Trace> traces = new ArrayList<>();
        private @Nullable String failure;
        private List<Frame> frames = new ArrayList<>();
        private int count;
        private boolean inBrokenLine;

        void accept(String raw) {
            String line = raw.replace('\u00a0', ' ').strip();
            Matcher counted = COUNT.matcher(line);
            Frame frame = Frame.parse(line);
            if (frame != null) {
                frames.add(frame);
            } else if (counted.matches()) {
                endTrace();
                count = Integer.parseInt(counted.group(1));
            } else if (line.startsWith(PROCESS)) {
                endSection();
                process = ProcessInfo.canonical(line.substring(PROCESS.length()));
            } else if (line.startsWith("Failure while dumping IPC traces")) {
                failure = "it did not answer within 5 s, as when it is frozen or its main thread is busy.";
            } else if (line.startsWith("Got a RemoteException while dumping IPC traces")) {
                failure = "it had died.";
            }
            if (!line.isEmpty()) {
                inBrokenLine = frame == null && line.startsWith("at");
            }
        }

        private void endTrace() {
            for (Iterator<Frame> top = frames.iterator(); top.hasNext() && isTracker(top.next()); ) {
                top.remove();
            }
            if (count > 0 && !frames.isEmpty()) {
                traces.add(new Trace(count, List.copyOf(frames)));
            }
            frames = new ArrayList<>();
            count = 0;
        }

        private static boolean isTracker(Frame frame) {
            return frame.className().equals("android.os.BinderProxy")
                    || frame.className().equals("android.os.TransactionTracker");
        }

        private void endSection() {
            endTrace();
            if (process != null || !traces.isEmpty()) {
                sections.add(new Section(process == null ? ProcessInfo.UNKNOWN : process, traces, failure));
            }
            traces = new ArrayList<>();
            failure = null;
        }

        CallDump finish() {
            boolean cut = inBrokenLine || (count > 0 && frames.isEmpty());
            endSection();
            return new CallDump(sections, cut);
        }
    }
}
