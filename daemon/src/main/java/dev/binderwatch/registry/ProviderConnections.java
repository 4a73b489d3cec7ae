package dev.binderwatch.registry;

import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Each connection from a client to a content provider is a Binder of system_server. A process has one for each provider
 * that it uses, however many Cursors it leaves open (ActivityManager's {@code incProviderCountLocked}).
 */
final class ProviderConnections implements Registry {
    /** A process that runs under another uid than its app's, as an SDK sandbox does, ends in such as {@code i-78769}. */
    private static final Pattern CONNECTION =
            Pattern.compile("-> (\\d{1,9}):(\\S+)/([\\w-]+) s-?\\d+/\\d+ u-?\\d+/\\d+");

    @Override
    public String name() {
        return "provider_connections";
    }

    @Override
    public Command command(int sdk) {
        return new Command("activity providers", Polling.ON_SUSPICION);
    }

    @Override
    public String neededLines() {
        return "ACTIVITY MANAGER CONTENT PROVIDERS|-> [0-9]+:|[(]nothing[)]";
    }

    @Override
    public List<String> grepStrings() {
        return List.of("ACTIVITY MANAGER CONTENT PROVIDERS", "  -> ", "(nothing)");
    }

    @Override
    public List<String> headings() {
        return List.of("ACTIVITY MANAGER CONTENT PROVIDERS");
    }

    /** The dump holds ActivityManager's lock, and an app that leaks Cursors adds nothing to it. */
    @Override
    public boolean readByDefault() {
        return false;
    }

    /** A phone has a few hundred providers. */
    @Override
    public int pile() {
        return 1_000;
    }

    @Override
    public String habit() {
        return "holds connections to more and more content providers";
    }

    @Override
    public String advice() {
        return "A process has one connection for each provider that it uses, so unclosed Cursors of one provider do not "
                + "cause this. Look for code that acquires many different providers and never closes their "
                + "ContentProviderClients. `adb shell dumpsys activity providers` shows which they are.";
    }

    @Override
    public Tally newTally() {
        return new Connections();
    }

    private static final class Connections implements Tally {
        private final RowCounts rows = new RowCounts();
        private boolean empty;
        private boolean incomplete;

        @Override
        public boolean accept(String line) {
            Matcher match = CONNECTION.matcher(line);
            if (match.lookingAt()) {
                rows.add(RegistryRow.ofProcess(
                        1, match.group(2), Uids.parse(match.group(3)), Integer.valueOf(match.group(1))));
            } else {
                incomplete |= line.startsWith("-> ");
            }
            empty |= line.equals("(nothing)");
            return true;
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            return rows.isEmpty() && !empty ? null : rows.largestFirst();
        }

        @Override
        public boolean canEndWith(String line) {
            return empty || line.endsWith("ms") || line.endsWith("}");
        }

        @Override
        public @Nullable String cut() {
            return incomplete ? "a connection's line is incomplete" : null;
        }
    }
}
