package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.snapshot.Build;
import dev.binderwatch.status.DeviceStatus;
import dev.binderwatch.status.Event;
import dev.binderwatch.status.TestSpan;
import dev.binderwatch.status.Verdict;
import dev.binderwatch.store.DeviceHistory;
import dev.binderwatch.text.Names;
import dev.binderwatch.text.Printable;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Graph;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One device as the report shows it. */
final class DeviceCard {
    private static final int PICTURE_EDGES = 8;
    private static final int MAX_MOMENTS = 100;
    private static final int MAX_ROOMS = 4;

    private DeviceCard() {}

    /** As many as a page has room for. */
    static <T> List<T> latest(List<T> all) {
        return all.subList(Math.max(0, all.size() - MAX_MOMENTS), all.size());
    }

    static List<TestSpan> testClasses(DeviceHistory device) {
        return latest(TestSpan.ofClasses(device.events(), device.lastSeconds()));
    }

    static Page.Device of(DeviceHistory device, Verdict.Device judged, List<Finding> findings, Baselines baselines) {
        DeviceStatus status = device.status();

        List<Event> events = device.events().stream()
                .filter(event -> event.type() != Event.Type.TEST_STARTED && event.type() != Event.Type.TEST_FINISHED)
                .toList();
        List<Page.Moment> timeline = latest(events).stream()
                .map(event -> new Page.Moment(
                        Names.of(event.type()),
                        offset(device, event.deviceSeconds()) + " · " + Report.TIME.format(event.at()),
                        Printable.line(event.text()),
                        percent(device, event.deviceSeconds())))
                .toList();
        List<Page.Tests> tests = testClasses(device).stream()
                .map(span -> new Page.Tests(
                        Printable.line(span.name()),
                        offset(device, span.fromSeconds()) + " to " + offset(device, span.toSeconds()),
                        percent(device, span.fromSeconds()),
                        Math.max(0.1, percent(device, span.toSeconds()) - percent(device, span.fromSeconds()))))
                .toList();
        List<Page.Room> rooms = device.headrooms().stream()
                .sorted(Comparator.comparingDouble(room -> -(double) room.used() / room.limit()))
                .limit(MAX_ROOMS)
                .map(room -> new Page.Room(
                        Printable.line(room.process()) + ", " + room.resource().title(),
                        Units.number(room.used()) + " of " + Units.number(room.limit()),
                        (int) Math.min(100, 100L * room.used() / room.limit())))
                .toList();
        List<Page.Gap> unmeasured = status.sources().stream()
                .filter(source -> source.problem() != null)
                .map(source -> new Page.Gap(
                        source.name(), String.valueOf(source.problem()), requireNonNullElse(source.fix(), "")))
                .toList();
        return new Page.Device(
                Printable.line(device.serial()),
                Names.of(judged.outcome()),
                Printable.line(judged.reason()),
                describe(device),
                rooms,
                Pictures.of(Graph.of(device, findings, null, PICTURE_EDGES)),
                timeline,
                events.size() - timeline.size(),
                unmeasured,
                Tables.of(device, judged),
                tests,
                Plot.overBands(device, baselines).stream().map(Plot::json).toList());
    }

    private static String offset(DeviceHistory device, double seconds) {
        return "+" + Units.duration(seconds - device.firstSeconds());
    }

    private static double percent(DeviceHistory device, double seconds) {
        double share = (seconds - device.firstSeconds()) / Math.max(1, device.lastSeconds() - device.firstSeconds());
        return Math.round(1000 * Math.max(0, Math.min(1, share))) / 10.0;
    }

    private static String describe(DeviceHistory device) {
        DeviceStatus status = device.status();
        Optional<Build> build = Optional.ofNullable(status.build());
        Optional<String> access = Optional.of(status.access())
                .filter(known -> known != DeviceStatus.Access.UNKNOWN)
                .map(known -> Names.of(known) + " access");
        Optional<String> span = Optional.of(Units.duration(device.lastSeconds() - device.firstSeconds()) + " watched");
        return Printable.line(Stream.of(
                        build.map(Build::model),
                        build.map(Build::release).map(release -> "Android " + release),
                        access,
                        span,
                        build.map(Build::id))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(" · ")));
    }
}
