package dev.binderwatch.collect.logs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.binderwatch.collect.CollectionFailure;
import dev.binderwatch.collect.Dump;
import dev.binderwatch.collect.device.Visit;
import dev.binderwatch.parse.Parsed;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Looks in dropbox, the tombstones and exit-info for what logcat lost in a gap, or when the system went down. */
final class PostMortem {
    private static final Pattern DROPBOX_ENTRY = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?) (SYSTEM_TOMBSTONE|system_server_wtf|system_server_watchdog|\\w+_crash) ");
    private static final Pattern TOMBSTONE = Pattern.compile(" (tombstone_\\d+)$");
    private static final Pattern EXIT = Pattern.compile("timestamp=\\S+ \\S+\\s+pid=\\d+");
    private static final Pattern NEXT_EXIT = Pattern.compile("(?=ApplicationExitInfo #)");
    private static final String TOMBSTONES = "/data/tombstones";
    private static final int ANDROID_11 = 30;
    private static final int MAX_READS = 8;
    private static final int MAX_KNOWN = 5_000;

    /** Dropbox answers only once the system is up, and files the tombstone later still: polls after the restart. */
    private static final Set<Integer> LOOKS = Set.of(1, 3, 8, 20);

    private enum Store {
        DROPBOX,
        TOMBSTONES,
        EXIT_INFO
    }

    /** Gives a report's text. */
    private interface Reader {
        Dump read(String name) throws CollectionFailure;
    }

    /**
     * A crash report.
     *
     * @param identity tells it from the others, and holds its time
     * @param minor whether healthy devices file many of its kind
     */
    private record Report(Store store, String identity, boolean minor, Reader reader) {}

    private final RunStart runStart;
    private final boolean hadEarlierRun;

    /** Those that this run has listed: whatever appears in them from then on is its own. */
    private final Set<Store> listed = EnumSet.noneOf(Store.class);

    private @Nullable Set<String> known;
    private boolean lookWanted = true;
    private int pollsSinceRestart = Integer.MAX_VALUE / 2;

    PostMortem(@Nullable Set<String> known, RunStart runStart) {
        this.known = known;
        this.runStart = runStart;
        hadEarlierRun = known != null;
    }

    @Nullable
    Set<String> known() {
        return known;
    }

    void systemRestarted() {
        pollsSinceRestart = 0;
    }

    /** The log may have lost lines. */
    void logMissed() {
        lookWanted = true;
    }

    /** Counts a poll, and says whether to look in it. */
    boolean due() {
        pollsSinceRestart = Math.min(pollsSinceRestart + 1, Integer.MAX_VALUE / 2);
        return lookWanted || LOOKS.contains(pollsSinceRestart);
    }

    void collect(Visit visit) throws CollectionFailure {
        Set<Store> listedBefore = Set.copyOf(listed);
        Set<Store> answered = EnumSet.noneOf(Store.class);
        List<Report> reports = new ArrayList<>();
        try {
            listDropbox(visit, reports, answered);
            listTombstones(visit, reports, answered);
            listExits(visit, reports, answered);
        } catch (CollectionFailure e) {
            // A dump that overran is not asked for again in every poll.
            lookWanted = e.kind() != CollectionFailure.Cause.OVERRAN;
            throw e;
        }
        Set<String> before = known == null ? Set.of() : known;
        List<Report> own = new ArrayList<>();
        List<Report> earlier = new ArrayList<>();
        for (Report report : reports) {
            if (!before.contains(report.identity())) {
                boolean inRun = listedBefore.contains(report.store()) || runStart.covers(report.identity());
                // Newest first.
                (inRun ? own : earlier).add(0, report);
            }
        }
        List<Report> unread = read(visit, own, false);
        if (hadEarlierRun) {
            read(visit, earlier, true);
        }
        // A listing is empty while dropbox is down; forgetting the old entries then would make them new later.
        Set<String> now = new TreeSet<>(before.size() < MAX_KNOWN ? before : Set.of());
        reports.forEach(report -> now.add(report.identity()));
        unread.forEach(report -> now.remove(report.identity()));
        known = now;
        listed.addAll(answered);
        lookWanted = !unread.isEmpty();
    }

    /** Reads a poll's share of the reports, and returns those that are worth another poll. */
    private static List<Report> read(Visit visit, List<Report> reports, boolean beforeRun) throws CollectionFailure {
        reports.sort(Comparator.comparing(Report::minor));
        int count = Math.min(MAX_READS, reports.size());
        for (int i = 0; i < count; i++) {
            String name = (beforeRun ? "crash-report-before-run-" : "crash-report-") + i;
            CrashWatch.keepIncidents(reports.get(i).reader().read(name), beforeRun, visit::keep);
        }
        return reports.stream().skip(count).filter(report -> !report.minor()).toList();
    }

    private static void listDropbox(Visit visit, List<Report> reports, Set<Store> answered) throws CollectionFailure {
        Dump dropbox = visit.runLocked("dropbox", visit.dumpsys("dropbox"));
        if (dropbox.parse().refusal() == null) {
            answered.add(Store.DROPBOX);
        } else if (visit.snapshot().services() == null && dropbox.text().startsWith("Can't find service")) {
            throw Visit.bad(dropbox, "dropbox is not up yet");
        }
        dropbox.text()
                .lines()
                .map(DROPBOX_ENTRY::matcher)
                .filter(Matcher::lookingAt)
                .forEach(entry -> reports.add(new Report(
                        Store.DROPBOX,
                        entry.group(),
                        entry.group(2).endsWith("_wtf") || entry.group(2).endsWith("_app_crash"),
                        name -> visit.runLocked(
                                name,
                                visit.dumpsys("dropbox --print " + entry.group().strip())))));
    }

    /** Tombstone names are reused, so one is known by its whole row, with size and date. */
    private static void listTombstones(Visit visit, List<Report> reports, Set<Store> answered)
            throws CollectionFailure {
        Dump rows = visit.run("ls", visit.profile.asRoot("ls -l " + TOMBSTONES));
        // Old ones show when root is gained. A folder that is not there yet has none.
        if (!rows.text().contains("Permission denied")) {
            answered.add(Store.TOMBSTONES);
        }
        for (String row : rows.text().lines().map(String::strip).toList()) {
            Matcher file = TOMBSTONE.matcher(row);
            if (file.find()) {
                String print = visit.profile.asRoot("cat " + TOMBSTONES + "/" + file.group(1));
                reports.add(
                        new Report(Store.TOMBSTONES, row.replaceAll(" +", " "), false, name -> visit.run(name, print)));
            }
        }
    }

    /** ActivityManager keeps the last exits of every package, also across a reboot. Few are kills for Binders. */
    private static void listExits(Visit visit, List<Report> reports, Set<Store> answered) throws CollectionFailure {
        if (visit.profile.sdk() < ANDROID_11) {
            return;
        }
        Dump exits = visit.runLocked("exit-info", visit.dumpsys("activity exit-info"));
        Parsed all = exits.parse();
        if (all.refusal() == null) {
            answered.add(Store.EXIT_INFO);
        }
        if (all.snapshot().incidents().isEmpty()) {
            return;
        }
        for (String record : NEXT_EXIT.split(exits.text(), -1)) {
            Matcher exit = EXIT.matcher(record);
            byte[] text = record.getBytes(UTF_8);
            if (exit.find() && !Dump.of("", text).parse().snapshot().incidents().isEmpty()) {
                reports.add(new Report(Store.EXIT_INFO, exit.group(), false, name -> Dump.of(name, text)));
            }
        }
    }
}
