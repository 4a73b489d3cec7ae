package dev.binderwatch.status;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apiguardian.api.API;

/**
 * The time on the device's timeline in which one instrumented test ran, or one class of them.
 *
 * @param name {@code Class#method}, as the runner's class filter takes it, or a class
 */
@API(status = API.Status.INTERNAL)
public record TestSpan(String name, double fromSeconds, double toSeconds) {
    /** JUnit's display name. A parameterized method's name may hold brackets of any kind. */
    private static final Pattern DISPLAY_NAME = Pattern.compile("(.*)\\(([^()#]+)\\)", Pattern.DOTALL);

    /** {@code opens(com.demo.CameraTest)} as {@code com.demo.CameraTest#opens}. Any other form stays as it is. */
    public static String nameOf(String displayName) {
        Matcher parts = DISPLAY_NAME.matcher(displayName);
        return parts.matches() ? parts.group(2) + "#" + parts.group(1) : displayName;
    }

    public static String classOf(String name) {
        int end = name.indexOf('#');
        return end <= 0 ? name : name.substring(0, end);
    }

    /** One span for each unbroken sequence of a class's tests. A test that has not finished lasts until {@code now}. */
    public static List<TestSpan> ofClasses(List<Event> events, double now) {
        List<TestSpan> spans = new ArrayList<>();
        boolean running = false;
        for (Event event : events) {
            int last = spans.size() - 1;
            if (event.type() == Event.Type.TEST_STARTED) {
                String name = classOf(event.text());
                boolean goesOn = last >= 0 && spans.get(last).name.equals(name);
                spans.add(new TestSpan(name, goesOn ? spans.remove(last).fromSeconds : event.deviceSeconds(), now));
                running = true;
            } else if (event.type() == Event.Type.TEST_FINISHED && running) {
                spans.set(last, spans.get(last).until(event.deviceSeconds()));
                running = false;
            }
        }
        return spans;
    }

    public TestSpan until(double seconds) {
        return new TestSpan(name, fromSeconds, seconds);
    }
}
