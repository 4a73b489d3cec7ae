package dev.binderwatch.registry;

import dev.binderwatch.snapshot.RegistryRow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each open statistics session is a Binder of system_server. The dump counts the calls that opened one, not those still open. */
final class NetstatsCalls implements Registry {
    private static final int ANDROID_9 = 28;
    private static final Pattern CALLER =
            Pattern.compile("(?:\\{uid=(\\d{1,9}),package=([^}]*)}|(\\d{1,9}))=(\\d{1,9})");

    @Override
    public String name() {
        return "netstats_calls";
    }

    @Override
    public @Nullable Command command(int sdk) {
        return sdk < ANDROID_9 ? null : new Command("netstats", Polling.ON_SUSPICION);
    }

    /** The other lines hold subscriber ids and network names. A plain heading ends the list. */
    @Override
    public String neededLines() {
        return "Top openSession callers|([{]uid=[0-9]+,[^ ]*[}]|[0-9]+)=[0-9]+ *$|[A-Z][A-Za-z ]*: *$";
    }

    /** A caller is "UID=CALLS", or from Android 13 "{uid=...}=CALLS". The heading after the list differs by release. */
    @Override
    public List<String> grepStrings() {
        return Stream.concat(
                        Stream.of("Top openSession callers", " stats:", "Stats Providers:", "Poll counts", "}="),
                        IntStream.range(0, 10).mapToObj(digit -> digit + "="))
                .toList();
    }

    @Override
    public List<String> headings() {
        return List.of("Top openSession callers");
    }

    /** No number of calls is a leak by itself. */
    @Override
    public int pile() {
        return Integer.MAX_VALUE;
    }

    @Override
    public boolean countsCalls() {
        return true;
    }

    @Override
    public String habit() {
        return "opens network statistics sessions as fast as system_server's tables grow";
    }

    @Override
    public String advice() {
        return "Each NetworkStatsManager query opens a session in system_server. Close every NetworkStats that a "
                + "query returns, and query less often. Android counts only the calls since boot, so the "
                + "figure here is that of system_server's table.";
    }

    @Override
    public Tally newTally() {
        return new Callers();
    }

    private static final class Callers implements Tally {
        private final List<RegistryRow> callers = new ArrayList<>();
        private final Map<Integer, String> packages = new HashMap<>();
        private boolean ended;
        private boolean unknownRows;

        @Override
        public boolean accept(String line) {
            Matcher caller = CALLER.matcher(line);
            if (!caller.matches()) {
                ended = Character.isLetter(line.charAt(0));
                unknownRows = callers.isEmpty() && !line.endsWith(":");
                return false;
            }
            Integer uid = Integer.valueOf(Objects.requireNonNullElse(caller.group(1), caller.group(3)));
            String name = Objects.equals(caller.group(2), "null") ? null : caller.group(2);
            if (name != null) {
                packages.putIfAbsent(uid, name);
            }
            callers.add(RegistryRow.ofPackage(Integer.parseInt(caller.group(4)), name, uid));
            return true;
        }

        /** A uid's calls without a package go to its busiest one, which is listed first. */
        @Override
        public @Nullable List<RegistryRow> rows() {
            if (unknownRows) {
                return null;
            }
            RowCounts rows = new RowCounts();
            callers.forEach(row -> rows.add(
                    row.packageName() != null
                            ? row
                            : RegistryRow.ofPackage(row.count(), packages.get(row.uid()), row.uid())));
            return rows.largestFirst();
        }

        @Override
        public @Nullable String likelyCut() {
            return ended ? null : "it ends inside the list of callers";
        }
    }
}
