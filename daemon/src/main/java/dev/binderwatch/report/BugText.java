package dev.binderwatch.report;

import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.offline.Analysis;
import dev.binderwatch.text.Units;
import dev.binderwatch.view.Bug;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** A row of the summary in words that the terminal, the Markdown and the report share. */
@API(status = API.Status.INTERNAL)
public final class BugText {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** {@code brand/product/device:release/id/incremental:type/tags} */
    private static final Pattern FINGERPRINT = Pattern.compile("^[^:]+:[^/:]+/([^:]+):[^:]+$");

    private static final int MAX_BUILDS = 2;
    private static final int MAX_SERIALS = 4;

    private BugText() {}

    public static String time(Instant at) {
        return TIME.format(at);
    }

    /** The times of a finding in saved files are those of the analysis, and say nothing about the leak. */
    public static boolean hasTimes(Finding finding) {
        return !finding.device().equals(Analysis.DEVICE);
    }

    /** Where and since when a bug shows, and how it ends. {@code style} marks up the names. */
    public static String extent(Bug bug, UnaryOperator<String> style) {
        List<String> sentences = new ArrayList<>();
        if (bug.deviceCount() > 1) {
            sentences.add("On " + bug.devices().size() + " of " + bug.deviceCount() + " devices: "
                    + firstFew(bug.devices(), MAX_SERIALS, style) + ".");
        }
        if (!bug.builds().isEmpty()) {
            String clear = buildsWithout(bug, style);
            sentences.add("Seen in build " + builds(bug, style) + (clear.isEmpty() ? "" : "; not in " + clear) + ".");
        }
        if (hasTimes(bug.finding())) {
            sentences.add("First seen " + time(bug.firstSeen()) + ".");
        }
        if (bug.crashes() > 0) {
            sentences.add(crashes(bug.crashes(), hasTimes(bug.finding()) ? bug.lastCrashAt() : null) + ".");
        }
        Optional.ofNullable(bug.untilLimit()).ifPresent(left -> sentences.add("Soonest limit: " + left + "."));
        return String.join(" ", sentences);
    }

    public static String crashes(int count, @Nullable Instant last) {
        return Units.number(count)
                + (count == 1 ? " crash" : " crashes")
                + (last == null ? "" : (count == 1 ? ", at " : ", the last at ") + time(last));
    }

    public static String callSite(CallSite site) {
        String app =
                site.appFrame() == null || site.appFrame().equals(site.frame()) ? "" : site.appFrame() + ", through ";
        return app + site.frame() + (app.isEmpty() ? "" : ",") + " calls " + site.sdkMethod() + ": "
                + Units.count(site.calls(), "call") + ", " + undone(site) + " undone";
    }

    /** A range, if some of the undoing calls may belong to another call site. */
    public static String undone(CallSite site) {
        int most = Math.min(site.calls(), site.undone() + site.sharedUndos());
        return Units.number(site.undone()) + (most > site.undone() ? " to " + Units.number(most) : "");
    }

    /** A fingerprint's id and incremental version, such as {@code UQ1A.240105.004/11206848}. Any other name stays whole. */
    public static String shortName(String build) {
        return FINGERPRINT.matcher(build).replaceFirst("$1");
    }

    /** The builds on which a bug was seen; empty if none is known. */
    public static String builds(Bug bug, UnaryOperator<String> style) {
        return firstFew(shortNames(bug.builds()), MAX_BUILDS, style);
    }

    /** The builds that are clear of it. Two models may share a short name, which then is not among these. */
    public static String buildsWithout(Bug bug, UnaryOperator<String> style) {
        List<String> with = shortNames(bug.builds());
        return firstFew(
                shortNames(bug.buildsWithout()).stream()
                        .filter(name -> !with.contains(name))
                        .toList(),
                MAX_BUILDS,
                style);
    }

    public static String serials(List<String> serials, UnaryOperator<String> style) {
        return firstFew(serials, MAX_SERIALS, style);
    }

    private static List<String> shortNames(List<String> builds) {
        return builds.stream().map(BugText::shortName).distinct().toList();
    }

    private static String firstFew(List<String> names, int most, UnaryOperator<String> style) {
        return String.join(", ", names.stream().limit(most).map(style).toList())
                + (names.size() > most ? " and " + (names.size() - most) + " more" : "");
    }
}
