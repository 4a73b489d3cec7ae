package dev.binderwatch.calls;

import dev.binderwatch.calls.CallDump.Section;
import dev.binderwatch.calls.CallDump.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The Binder calls from one stack, with the frames that matter to a developer.
 *
 * @param inAndroid the frames from the AIDL proxy up to the SDK method that was called
 * @param callers the frames below those that are not Android's, the nearest first; none if Android itself called
 * @param appFrame the first of them in the app's own package
 */
record Call(
        int count,
        List<Frame> inAndroid,
        List<Frame> callers,
        @Nullable Frame appFrame) {

    static List<Call> in(Section section) {
        List<String> prefixes = Code.prefixesOf(section.process());
        boolean packageShows = section.traces().stream()
                .anyMatch(trace -> firstIn(prefixes, trace.frames()).isPresent());
        return section.traces().stream()
                .map(trace -> of(trace, packageShows ? prefixes : List.of("")))
                .toList();
    }

    /** The first frame is the proxy, also where the interface is the app's own. */
    private static Call of(Trace trace, List<String> prefixes) {
        List<Frame> frames = trace.frames();
        int end = 1;
        while (end < frames.size() && Code.isAndroid(frames.get(end).className())) {
            end++;
        }
        List<Frame> outside = frames.stream()
                .skip(end)
                .filter(frame -> !Code.isAndroid(frame.className()))
                .toList();
        List<Frame> written =
                outside.stream().filter(frame -> !frame.isSynthetic()).toList();
        List<Frame> callers = written.isEmpty() ? outside : written;
        return new Call(
                trace.count(),
                frames.subList(0, end),
                callers,
                firstIn(prefixes, callers).orElse(null));
    }

    private static Optional<Frame> firstIn(List<String> prefixes, List<Frame> frames) {
        return prefixes.stream()
                .flatMap(prefix -> frames.stream()
                        .filter(frame -> frame.className().startsWith(prefix) && Code.mayBeApp(frame.className())))
                .findFirst();
    }

    Frame aidl() {
        return inAndroid.get(0);
    }

    Frame sdk() {
        return inAndroid.get(inAndroid.size() - 1);
    }

    /** The frame that a developer would change: the app's, or else a library's. Null if Android itself called. */
    @Nullable
    Frame author() {
        return appFrame != null || callers.isEmpty() ? appFrame : callers.get(0);
    }

    /** What tells one call site from another. All of Android's own calls count as one. */
    List<?> line() {
        return callers.isEmpty() ? List.of() : Arrays.asList(callers.get(0), appFrame, sdk().name());
    }

    /** The classes that led to the call, from the author's on. */
    List<String> classes() {
        Frame author = author();
        return callers.stream()
                .dropWhile(frame -> !frame.equals(author))
                .filter(frame -> frame.equals(author) || Code.mayBeApp(frame.className()))
                .map(Frame::outerClass)
                .distinct()
                .toList();
    }

    /** The nearest frame of another class that led to the author's. */
    Optional<Frame> callerOfAuthor() {
        return classes().stream()
                .skip(1)
                .limit(1)
                .flatMap(type ->
                        callers.stream().filter(frame -> frame.outerClass().equals(type)))
                .findFirst();
    }

    /** Whether it went through a method of that name on its way to the proxy. */
    boolean passes(String method) {
        return inAndroid.stream().skip(1).anyMatch(frame -> frame.method().equals(method));
    }

    /** The AIDL method and the SDK method, either of which may tell by its name what the call does. */
    Stream<String> methods() {
        return callers.isEmpty() ? Stream.of(aidl().method()) : Stream.of(aidl().method(), sdk().method());
    }
}
