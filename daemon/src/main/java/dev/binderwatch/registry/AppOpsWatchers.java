package dev.binderwatch.registry;

import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each mode watcher holds a proxy and a death recipient. The lists by op and by package repeat them, and are not counted. */
final class AppOpsWatchers implements Registry {
    private static final int ANDROID_9 = 28;
    private static final int ANDROID_10 = 29;
    private static final Pattern WATCHER = Pattern.compile("[0-9a-f]+: \\w*Callback\\{.*");
    private static final Pattern OWNER = Pattern.compile(" from uid=([\\w-]+) pid=(\\d{1,9})(?: [^}]*)?}");

    @Override
    public String name() {
        return "appops_watchers";
    }

    @Override
    public @Nullable Command command(int sdk) {
        return sdk < ANDROID_9
                ? null
                : new Command(sdk < ANDROID_10 ? "appops" : "appops --watchers", Polling.ON_SUSPICION);
    }

    @Override
    public String neededLines() {
        return "All op [a-z]+ watchers:|[0-9a-f]+: ModeCallback";
    }

    @Override
    public List<String> grepStrings() {
        return List.of(" watchers:", ": ModeCallback");
    }

    @Override
    public List<String> headings() {
        return List.of("All op mode watchers:", "All mode watchers:");
    }

    /** Whole phones have two dozen. */
    @Override
    public int pile() {
        return 1_000;
    }

    @Override
    public String habit() {
        return "starts watching app-ops and never stops";
    }

    @Override
    public String advice() {
        return "Pair each AppOpsManager.startWatchingMode with stopWatchingMode on the same listener. Framework "
                + "classes watch on an app's behalf too, so release media players and close cameras.";
    }

    @Override
    public Tally newTally() {
        return new Watchers();
    }

    private static final class Watchers implements Tally {
        private final RowCounts rows = new RowCounts();
        private boolean incomplete;

        @Override
        public boolean accept(String line) {
            Matcher owner = OWNER.matcher(line);
            if (!WATCHER.matcher(line).matches()) {
                // Before Android 9 a watcher is "BINDER -> CALLBACK", and has no owner.
                if (!line.contains(" -> com.android.server.")) {
                    return false;
                }
                rows.add(RegistryRow.ofProcess(1, null, null, null));
            } else if (owner.find()) {
                rows.add(RegistryRow.ofProcess(1, null, Uids.parse(owner.group(1)), Integer.valueOf(owner.group(2))));
            } else {
                incomplete = true;
            }
            return true;
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            return rows.isEmpty() ? null : rows.largestFirst();
        }

        @Override
        public boolean canEndWith(String line) {
            return line.matches(".*([}:]|Callback@[0-9a-f]+)");
        }

        @Override
        public @Nullable String cut() {
            return incomplete ? "a watcher's line is incomplete" : null;
        }
    }
}
