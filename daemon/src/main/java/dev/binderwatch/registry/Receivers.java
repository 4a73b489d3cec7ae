package dev.binderwatch.registry;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.RegistryRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each registered receiver holds a proxy, but no death recipient. The rest of the dump holds broadcast intents. */
final class Receivers implements Registry {
    private static final int ANDROID_14 = 34;
    private static final String ROW = "* ReceiverList{";
    private static final String NO_PROCESS = "(unknown name)";
    private static final Pattern RECEIVER =
            Pattern.compile("\\* ReceiverList\\{\\w+ (\\d{1,9}) (.+?)/(\\d{1,9})(?:/u-?\\d+)? \\w+:\\w+[^}]*}");
    private static final Pattern STATED = Pattern.compile("app=.* pid=(\\d{1,9}) .*#receivers=(\\d{1,9})");

    @Override
    public String name() {
        return "receivers";
    }

    @Override
    public Command command(int sdk) {
        return new Command(
                sdk < ANDROID_14 ? "activity broadcasts" : "activity broadcasts receivers", Polling.ON_SUSPICION);
    }

    @Override
    public String neededLines() {
        return "Registered Receivers:|[*] ReceiverList|Receiver Resolver Table:";
    }

    @Override
    public List<String> grepStrings() {
        return List.of("Registered Receivers:", "* ReceiverList", "Receiver Resolver Table:");
    }

    @Override
    public List<String> headings() {
        return List.of("Registered Receivers:");
    }

    @Override
    public Resource cap() {
        return Resource.RECEIVERS;
    }

    /** Four fifths of the cap. */
    @Override
    public int pile() {
        return 800;
    }

    @Override
    public String habit() {
        return "registers broadcast receivers and never unregisters them";
    }

    @Override
    public String advice() {
        return "Pair each registerReceiver with unregisterReceiver; those on the application context last as long "
                + "as the process. At the cap, registerReceiver throws \"Too many receivers\".";
    }

    @Override
    public Tally newTally() {
        return new Lists();
    }

    private static final class Lists implements Tally {
        private final RowCounts rows = new RowCounts();
        /** From Android 14 each entry also says how many its process has. */
        private final Map<Integer, Integer> stated = new HashMap<>();

        private boolean incomplete;
        private boolean ended;

        @Override
        public boolean accept(String line) {
            Matcher match = RECEIVER.matcher(line);
            if (match.lookingAt()) {
                String process = match.group(2).equals(NO_PROCESS) ? null : match.group(2);
                rows.add(RegistryRow.ofProcess(
                        1, process, Integer.valueOf(match.group(3)), Integer.valueOf(match.group(1))));
            } else if (match.usePattern(STATED).matches()) {
                stated.put(Integer.valueOf(match.group(1)), Integer.valueOf(match.group(2)));
            } else {
                incomplete |= line.startsWith(ROW);
            }
            ended = line.equals("Receiver Resolver Table:");
            // Other services print the same heading.
            return !ended && (incomplete || !rows.isEmpty());
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            return rows.isEmpty() ? null : rows.largestFirst();
        }

        @Override
        public boolean canEndWith(String line) {
            return ended || !stated.isEmpty() || line.endsWith("}") || line.endsWith("\"");
        }

        @Override
        public @Nullable String cut() {
            return incomplete ? "a receiver's line is incomplete" : null;
        }

        @Override
        public @Nullable String likelyCut() {
            Map<Integer, Integer> missing = new HashMap<>(stated);
            rows.largestFirst()
                    .forEach(row -> missing.computeIfPresent(row.pid(), (pid, count) -> count - row.count()));
            return !ended && missing.values().stream().anyMatch(count -> count > 0)
                    ? "it lists fewer receivers than it says there are"
                    : null;
        }
    }
}
