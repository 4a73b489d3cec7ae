package dev.binderwatch.calls;

import com.android.tools.r8.Diagnostic;
import com.android.tools.r8.DiagnosticsHandler;
import com.android.tools.r8.retrace.ProguardMapProducer;
import com.android.tools.r8.retrace.ProguardMappingSupplier;
import com.android.tools.r8.retrace.RetraceOptions;
import com.android.tools.r8.retrace.RetraceStackFrameAmbiguousResult;
import com.android.tools.r8.retrace.RetraceStackTraceContext;
import com.android.tools.r8.retrace.StringRetrace;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.UserError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Undoes the names that R8 or ProGuard gave, with R8's own retrace. */
public final class Mapping {
    public static final Mapping NONE = new Mapping(null);

    private static final Pattern CLASS_LINE = Pattern.compile("(?m)^[^\\s#]\\S* -> \\S+:\\h*$");

    private final @Nullable StringRetrace retrace;

    private Mapping(@Nullable StringRetrace retrace) {
        this.retrace = retrace;
    }

    /** Reads the text of a {@code mapping.txt}. {@code name} is what an error calls it. */
    public static Mapping of(String name, String text) {
        if (!CLASS_LINE.matcher(text).find()) {
            throw new UserError(name + " is no mapping of R8 or ProGuard: no line of it renames a class."
                    + " Give the build's outputs/mapping/VARIANT/mapping.txt.");
        }
        try {
            StringRetrace retrace = StringRetrace.create(RetraceOptions.builder(new Silent())
                    .setMappingSupplier(ProguardMappingSupplier.builder()
                            .setProguardMapProducer(ProguardMapProducer.fromString(text))
                            .setLoadAllDefinitions(true)
                            .build())
                    .build());
            // The file is parsed at the first use, and a fault in it must show before any round is run.
            retrace.retraceStackTrace(List.of("\tat a.a(SourceFile:1)"), RetraceStackTraceContext.empty());
            return new Mapping(retrace);
        } catch (RuntimeException e) {
            throw new UserError(
                    "Cannot read the mapping " + name + ": " + Printable.line(String.valueOf(e.getMessage())), e);
        }
    }

    /** Faults come as exceptions too, and R8 would otherwise print its remarks on standard output. */
    private static final class Silent implements DiagnosticsHandler {
        @Override
        public void error(Diagnostic error) {}

        @Override
        public void warning(Diagnostic warning) {}

        @Override
        public void info(Diagnostic info) {}
    }

    /** The dump with the source's names and lines, and with the frames that were inlined. */
    public CallDump undo(CallDump dump) {
        StringRetrace known = retrace;
        return known == null ? dump : dump.withStacks(stack -> undo(known, stack));
    }

    private static List<Frame> undo(StringRetrace retrace, List<Frame> stack) {
        List<Frame> frames = retrace
                .retraceStackTrace(
                        stack.stream().map(frame -> "\tat " + frame).toList(), RetraceStackTraceContext.empty())
                .getResult()
                .stream()
                .flatMap(Mapping::firstReading)
                .flatMap(line -> Stream.ofNullable(Frame.parse(line.strip())))
                .toList();
        return frames.isEmpty() ? stack : frames;
    }

    /** Without line numbers, several methods can have had one name. */
    private static Stream<String> firstReading(RetraceStackFrameAmbiguousResult<String> readings) {
        return readings.isEmpty() ? Stream.empty() : readings.get(0).getResult().stream();
    }

    /** The name that a class has in the source. */
    public String undoClass(String className) {
        StringRetrace known = retrace;
        return known == null
                ? className
                : undo(known, List.of(new Frame(className, "<clinit>", "SourceFile")))
                        .get(0)
                        .className();
    }
}
