package dev.binderwatch.collect;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Looks in dropbox and the tombstones for what logcat lost when the system went down. */
final class PostMortem {
    private static final Pattern ENTRY = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d) (\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?) (SYSTEM_TOMBSTONE|system_server_crash|system_server_wtf|\\w+_native_crash) ");
    private static final Pattern TOMBSTONE = Pattern.compile(" (tombstone_\\d+)$");
    private static final String TOMBSTONES = "/data/tombstones";
    private static final int MAX_READS = 8;

    /** Dropbox answers only once the system is up, and files the tombstone later still: rounds after the restart. */
    private static final Set<Integer> LOOKS = Set.of(1, 3, 8, 20);

    private @Nullable Set<String> known;
    private int roundsSinceRestart = Integer.MAX_VALUE / 2;

    /** A crash report: what tells it from the others, and the command that prints it. */
    private record Report(String identity, String command, boolean minor) {}

    PostMortem(@Nullable Set<String> known) {
        this.known = known;
    }

    @Nullable
    Set<String> known() {
        return known;
    }

    void systemRestarted() {
        roundsSinceRestart = 0;
    }

    /** Counts a round, and says whether to look in it. The first look only notes what was there before we came. */
    boolean due() {
        roundsSinceRestart = Math.min(roundsSinceRestart + 1, Integer.MAX_VALUE / 2);
        return known == null || LOOKS.contains(roundsSinceRestart);
    }

    void collect(Visit visit) throws CollectionFailure {
        List<Report> reports = list(visit);
        Set<String> before = known;
        if (before != null) {
            Collections.reverse(reports);
            List<Report> fresh = reports.stream()
                    .filter(report -> !before.contains(report.identity()))
                    .sorted(Comparator.comparing(Report::minor))
                    .limit(MAX_READS)
                    .toList();
            for (Report report : fresh) {
                Dump dump = visit.run("crash-report-" + fresh.indexOf(report), report.command());
                Sampler.keepIncidents(dump, visit::keep);
            }
        }
        Set<String> now = reports.stream().map(Report::identity).collect(Collectors.toCollection(TreeSet::new));
        // A listing is empty while dropbox is down; forgetting the old entries then would make them new later.
        if (before != null && before.size() < 5_000) {
            now.addAll(before);
        }
        known = now;
    }

    private static List<Report> list(Visit visit) throws CollectionFailure {
        List<Report> reports = new ArrayList<>();
        Dump dropbox = visit.run("dropbox", visit.dumpsys("dropbox"));
        if (dropbox.text().startsWith("Can't find service") && visit.snapshot().services() == null) {
            throw Visit.bad(dropbox, "dropbox is not up yet");
        }
        dropbox.text()
                .lines()
                .map(ENTRY::matcher)
                .filter(Matcher::lookingAt)
                .forEach(entry -> reports.add(new Report(
                        entry.group(),
                        visit.dumpsys("dropbox --print " + entry.group().strip()),
                        entry.group(3).endsWith("wtf"))));
        // Tombstone names are reused, so one is known by its whole row, with size and date.
        for (String row : visit.run("ls", visit.profile.asRoot("ls -l " + TOMBSTONES))
                .text()
                .lines()
                .map(String::strip)
                .toList()) {
            Matcher name = TOMBSTONE.matcher(row);
            if (name.find()) {
                reports.add(new Report(
                        row.replaceAll(" +", " "),
                        visit.profile.asRoot("cat " + TOMBSTONES + "/" + name.group(1)),
                        false));
            }
        }
        return reports;
    }
}
