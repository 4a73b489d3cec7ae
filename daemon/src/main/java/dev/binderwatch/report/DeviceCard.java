package dev.binderwatch.report;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.baseline.Baselines;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.repeat.RoundsResult;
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
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * One device as the report shows it.
 *
 * @param findings those of its bugs, the most urgent first
 * @param stored null for a device that never answered
 * @param rounds null unless the run is one of {@code repeat}
 */
@API(status = API.Status.INTERNAL)
public record DeviceCard(
        Verdict.Device judged,
        List<FindingCard> findings,
        List<Page.Table> tables,
        @Nullable Stored stored,
        RoundsResult.@Nullable Device rounds) {
    private static final int PICTURE_EDGES = 8;
    private static final int MAX_MOMENTS = 100;
    private static final int MAX_ROOMS = 4;

    /** What the history holds of it. */
    public record Stored(
            @Nullable Build build,
            String description,
            List<Plot> overBaselines,
            List<Page.Room> rooms,
            Page.Picture picture,
            List<String> pictureText,
            List<Moment> timeline,
            int earlierMoments,
            List<Page.Tests> tests,
            List<Page.Gap> unmeasured) {}

    /**
     * An event, and where it stands between the start and the end of the history.
     *
     * @param at null in saved files
     */
    public record Moment(
            String type, String offset, @Nullable Instant at, String text, double percent) {}

    /** {@code all} are the run's findings on every device. */
    static DeviceCard of(
            Verdict.Device judged,
            @Nullable DeviceHistory device,
            List<FindingCard> findings,
            List<Finding> all,
            Baselines baselines,
            RoundsResult.@Nullable Device rounds) {
        return new DeviceCard(
                judged,
                findings,
                Tables.of(device, judged, rounds == null ? List.of() : rounds.notes()),
                device == null ? null : stored(device, judged, all, baselines),
                rounds);
    }

    /** As many as a page has room for. */
    static <T> List<T> latest(List<T> all) {
        return all.subList(Math.max(0, all.size() - MAX_MOMENTS), all.size());
    }

    static List<TestSpan> testClasses(DeviceHistory device, List<Event> events) {
        return latest(TestSpan.ofClasses(events, device.lastSeconds()));
    }

    public String outcome() {
        return Names.of(judged.outcome());
    }

    /** Its model, release and build in a few words. */
    public String software() {
        Build build = stored == null ? null : stored.build();
        return build == null
                ? ""
                : Printable.line(build.title() + (build.id() == null ? "" : " · " + BugText.shortName(build.id())));
    }

    /** The words by which the filter finds it. */
    public String searchText() {
        return Printable.line(Stream.concat(
                        Stream.of(judged.serial(), outcome(), stored == null ? "" : stored.description()),
                        findings.stream()
                                .map(card -> card.title() + " " + card.cause().signature() + " " + card.tone()))
                .collect(Collectors.joining(" ")));
    }

    private static Stored stored(
            DeviceHistory device, Verdict.Device judged, List<Finding> findings, Baselines baselines) {
        DeviceStatus status = device.status();
        List<Event> all = device.events();
        List<Event> events = all.stream()
                .filter(event -> event.type() != Event.Type.TEST_STARTED && event.type() != Event.Type.TEST_FINISHED)
                .toList();
        List<Moment> timeline = latest(events).stream()
                .map(event -> new Moment(
                        Names.of(event.type()),
                        offset(device, event.deviceSeconds()),
                        status.lastSample() == null ? null : event.at(),
                        Printable.line(event.text()),
                        percent(device, event.deviceSeconds())))
                .toList();
        List<Page.Tests> tests = testClasses(device, all).stream()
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
        Map<String, Page.Gap> unmeasured = new LinkedHashMap<>();
        judged.notCovered()
                .forEach(unread -> unmeasured.put(
                        unread.source(),
                        new Page.Gap(unread.source(), unread.why(), requireNonNullElse(unread.fix(), ""))));
        status.sources().stream()
                .filter(source -> source.problem() != null)
                .forEach(source -> unmeasured.put(
                        source.name(),
                        new Page.Gap(
                                source.name(),
                                String.valueOf(source.problem()),
                                requireNonNullElse(source.fix(), ""))));
        Graph graph = Graph.of(device, findings, null, PICTURE_EDGES);
        return new Stored(
                status.build(),
                describe(device),
                Plot.overBands(device, all, baselines),
                rooms,
                Pictures.of(graph),
                Pictures.describe(graph),
                timeline,
                events.size() - timeline.size(),
                tests,
                List.copyOf(unmeasured.values()));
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
