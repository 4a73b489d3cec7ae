package dev.binderwatch.registry;

import com.google.common.base.Splitter;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** AlarmManager's pending alarms. One line of its dump counts them by uid; the rest holds the alarms' intents. */
final class Alarms implements Registry {
    private static final int ANDROID_10 = 29;
    private static final String COUNTS = "Pending alarms per uid:";
    private static final Pattern UID_COUNT = Pattern.compile("(\\w+):(\\d{1,9})");

    @Override
    public String name() {
        return "alarms";
    }

    @Override
    public @Nullable Command command(int sdk) {
        return sdk < ANDROID_10 ? null : new Command("alarm", Polling.CAPS);
    }

    @Override
    public List<String> grepStrings() {
        return List.of(COUNTS);
    }

    @Override
    public String neededLines() {
        return COUNTS;
    }

    @Override
    public List<String> headings() {
        return List.of(COUNTS);
    }

    @Override
    public Resource cap() {
        return Resource.ALARMS;
    }

    @Override
    public Set<Integer> uncappedUids() {
        return Set.of(Uids.SYSTEM);
    }

    @Override
    public int pile() {
        return 500;
    }

    @Override
    public String habit() {
        return "schedules more and more alarms and never cancels them";
    }

    @Override
    public String advice() {
        return "An alarm replaces an earlier one only if its PendingIntent is equal, so look for a request code or data URI "
                + "that differs on every call. Call AlarmManager.cancel for each alarm that is no longer needed, or schedule only "
                + "the next one. At the cap, AlarmManager.set throws \"Maximum limit of concurrent alarms\".";
    }

    @Override
    public Tally newTally() {
        return new Counts();
    }

    /** Reads "[1000:13, u0a82:16]". */
    private static final class Counts extends WrappedRows {
        Counts() {
            super(COUNTS);
        }

        @Override
        public void heading(String line) {
            accept(line);
        }

        /** The text between the brackets, in pieces such as "u0a82:16". */
        private List<String> entries() {
            String line = joined().get(joined().size() - 1);
            String list = line.substring(COUNTS.length()).replaceAll("^ ?\\[|].*| ", "");
            return Splitter.on(',').omitEmptyStrings().splitToList(list);
        }

        private static @Nullable RegistryRow row(String entry) {
            Matcher match = UID_COUNT.matcher(entry);
            Integer uid = match.matches() ? Uids.parse(match.group(1)) : null;
            return uid == null ? null : RegistryRow.ofPackage(Integer.parseInt(match.group(2)), null, uid);
        }

        @Override
        public List<RegistryRow> rows() {
            RowCounts rows = new RowCounts();
            entries().stream().map(Counts::row).filter(Objects::nonNull).forEach(rows::add);
            return rows.largestFirst();
        }

        @Override
        public @Nullable String cut() {
            boolean whole = joined().get(joined().size() - 1).contains("]")
                    && entries().stream().allMatch(entry -> row(entry) != null);
            return whole ? null : "the list of alarms per uid is incomplete";
        }
    }
}
