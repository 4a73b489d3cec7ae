package dev.binderwatch.registry;

import dev.binderwatch.snapshot.RegistryRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each observer holds a proxy and a death recipient. The dump starts with the user's accounts, and URIs can name them. */
final class ContentObservers implements Registry {
    private static final String TOTAL = "Total number of observers:";
    private static final Pattern OBSERVER = Pattern.compile(": pid=(\\d{1,9}) uid=(\\d{1,9}) ");
    private static final Pattern PID_TOTAL = Pattern.compile("pid (\\d{1,9}): (\\d{1,9}) observers");

    @Override
    public String name() {
        return "content_observers";
    }

    @Override
    public Command command(int sdk) {
        return new Command("content", Polling.ON_SUSPICION);
    }

    @Override
    public String neededLines() {
        return "Observer tree:|pid [0-9]+: [0-9]+ observers|Total number of observers: [0-9]";
    }

    @Override
    public List<String> grepStrings() {
        return List.of("Observer tree:", " observers");
    }

    @Override
    public List<String> headings() {
        return List.of("Observer tree:");
    }

    /** Android logs "Observer registered too many times" when one observer alone has as many registrations. */
    @Override
    public int pile() {
        return 1_000;
    }

    @Override
    public String habit() {
        return "registers content observers and never unregisters them";
    }

    @Override
    public String advice() {
        return "Pair each registerContentObserver with unregisterContentObserver, and close every Cursor: one with "
                + "a notification URI holds an observer. `adb shell dumpsys content` lists the URIs.";
    }

    @Override
    public Tally newTally() {
        return new Observers();
    }

    private static final class Observers implements Tally {
        private final Map<Integer, Integer> uids = new HashMap<>();
        private final RowCounts rows = new RowCounts();
        private boolean ended;
        private boolean empty;
        private boolean unknownTotal;

        @Override
        public boolean accept(String line) {
            if (ended) {
                return false;
            }
            Matcher match = PID_TOTAL.matcher(line);
            if (match.matches()) {
                Integer pid = Integer.valueOf(match.group(1));
                rows.add(RegistryRow.ofProcess(Integer.parseInt(match.group(2)), null, uids.get(pid), pid));
            } else if (match.usePattern(OBSERVER).find()) {
                uids.put(Integer.valueOf(match.group(1)), Integer.valueOf(match.group(2)));
            } else {
                unknownTotal |= line.startsWith("pid ");
            }
            ended = line.startsWith(TOTAL);
            empty = line.equals(TOTAL + " 0");
            return true;
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            return rows.isEmpty() && !empty ? null : rows.largestFirst();
        }

        @Override
        public @Nullable String cut() {
            if (ended && unknownTotal) {
                return "a total by pid is in an unknown form";
            }
            return ended ? null : "it ends before the total number of observers";
        }
    }
}
