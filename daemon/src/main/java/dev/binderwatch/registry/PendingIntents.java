package dev.binderwatch.registry;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.RegistryRow;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each PendingIntentRecord is a Binder of system_server. The intents in the dump can hold personal data. */
final class PendingIntents implements Registry {
    private static final int ANDROID_12 = 31;
    private static final Pattern GROUP = Pattern.compile("\\* (\\S+): (\\d{1,9}) items");
    private static final Pattern RECORD = Pattern.compile("(\\*|#\\d+:) PendingIntentRecord\\{\\w+ ([^ /}]+)");
    private static final Pattern RECORD_UID = Pattern.compile("uid=(\\d{1,9}) packageName=(\\S+)");
    private static final Pattern TOTAL = Pattern.compile("\\* UID: (\\d{1,9}) total: (\\d{1,9})");

    @Override
    public String name() {
        return "pending_intents";
    }

    /** From Android 12 a package that matches no record leaves only the totals by uid. */
    @Override
    public Command command(int sdk) {
        return sdk < ANDROID_12
                ? new Command("activity intents", Polling.ON_SUSPICION)
                : new Command("activity intents no.such.package", Polling.TOTALS);
    }

    @Override
    public String neededLines() {
        return "ACTIVITY MANAGER PENDING|[*] (UID: [0-9]|[^ ]+: [0-9]+ items|PendingIntentRecord|WEAK REFS)|[(]nothing[)]";
    }

    @Override
    public List<String> grepStrings() {
        return List.of(
                "ACTIVITY MANAGER PENDING", "* UID: ", " items", "* PendingIntentRecord", "* WEAK REFS", "(nothing)");
    }

    @Override
    public List<String> headings() {
        return List.of("ACTIVITY MANAGER PENDING INTENTS");
    }

    /** Stock Android has none; {@code limits} can set a vendor's. */
    @Override
    public Resource cap() {
        return Resource.PENDING_INTENTS;
    }

    /** ActivityManager holds each record weakly, so it goes only after the last proxy of it has been collected. */
    @Override
    public boolean keptByGarbage() {
        return true;
    }

    /** Where Android itself logs "Too many PendingIntent created". */
    @Override
    public int pile() {
        return 2_000;
    }

    @Override
    public String habit() {
        return "creates PendingIntents and never cancels them";
    }

    @Override
    public String advice() {
        return "Look for a request code, action or data URI that differs on every call. Reuse one with "
                + "FLAG_UPDATE_CURRENT, and call PendingIntent.cancel() when its alarm or notification is done. "
                + "`adb shell dumpsys activity intents` lists the intents by package.";
    }

    @Override
    public Tally newTally() {
        return new Records();
    }

    /** The records by package where they are listed, else the totals by uid, which can fall short of them. */
    private static final class Records implements Tally {
        private final Map<String, Integer> byPackage = new LinkedHashMap<>();
        private final Map<String, Integer> uids = new HashMap<>();
        private final RowCounts totals = new RowCounts();
        private int unlisted;
        private boolean listed;
        private boolean unknownTotal;
        private boolean empty;

        @Override
        public boolean accept(String line) {
            Matcher match = GROUP.matcher(line);
            if (match.matches()) {
                unlisted = Integer.parseInt(match.group(2));
                byPackage.put(match.group(1), unlisted);
            } else if (match.usePattern(RECORD).lookingAt()) {
                unlisted--;
                listed = true;
                if (match.group(1).equals("*")) { // Before Android 8.1 the list is flat.
                    byPackage.merge(match.group(2), 1, Integer::sum);
                }
            } else if (match.usePattern(RECORD_UID).lookingAt()) {
                uids.merge(
                        match.group(2), Integer.valueOf(match.group(1)), (one, other) -> one.equals(other) ? one : -1);
            } else if (match.usePattern(TOTAL).matches()) {
                totals.add(
                        RegistryRow.ofPackage(Integer.parseInt(match.group(2)), null, Integer.valueOf(match.group(1))));
            } else {
                unknownTotal |= line.startsWith("* UID");
            }
            // Records that were collected are listed whatever the package, and then stand in for "(nothing)".
            empty |= line.equals("(nothing)") || line.startsWith("* WEAK REFS");
            return true;
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            if (byPackage.isEmpty()) {
                return totals.isEmpty() && !empty ? null : totals.largestFirst();
            }
            RowCounts rows = new RowCounts();
            byPackage.forEach((name, count) -> rows.add(
                    RegistryRow.ofPackage(count, name, uids.getOrDefault(name, -1) < 0 ? null : uids.get(name))));
            return rows.largestFirst();
        }

        @Override
        public boolean canEndWith(String line) {
            return TOTAL.matcher(line).matches()
                    || line.endsWith("}")
                    || !(line.startsWith("*") || line.startsWith("#"));
        }

        @Override
        public @Nullable String cut() {
            if (unknownTotal) {
                return "a total by uid is incomplete, or in an unknown form";
            }
            return byPackage.isEmpty() && !empty ? "it ends inside the totals" : null;
        }

        @Override
        public @Nullable String likelyCut() {
            return listed && unlisted > 0 && totals.isEmpty() ? "it ends inside a package's records" : null;
        }
    }
}
