package dev.binderwatch.registry;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** ConnectivityService's requests: one for each NetworkCallback that is registered, counted by uid. */
final class NetworkCallbacks implements Registry {
    private static final int ANDROID_8 = 26;
    private static final int ANDROID_10 = 29;
    private static final int NETWORK_STACK_UID = 1_073;
    private static final String ROW = "uid/pid:";
    private static final Pattern OWNER = Pattern.compile(" *" + ROW + "(\\d{1,9})/\\d{1,9}");
    private static final Pattern PACKAGE =
            Pattern.compile("Requestor(?:Pkg|PackageName): ?(?!null)([\\w.]+?)(?:Underlying|SubscriptionIds|[ \\]])");

    @Override
    public String name() {
        return "network_callbacks";
    }

    /** With {@code requests} it prints only the rows, without their heading. */
    @Override
    public @Nullable Command command(int sdk) {
        return sdk < ANDROID_8
                ? null
                : new Command(sdk < ANDROID_10 ? "connectivity" : "connectivity requests", Polling.CAPS);
    }

    @Override
    public List<String> grepStrings() {
        return List.of("Network Requests:", ROW);
    }

    @Override
    public String neededLines() {
        return "Network Requests:|" + ROW;
    }

    /** The rest of a row can name a Wi-Fi network. */
    @Override
    public String redact(String line) {
        Matcher owner = OWNER.matcher(line);
        return owner.lookingAt() ? owner.group() : line.replaceFirst(ROW + ".*", ROW);
    }

    @Override
    public List<String> headings() {
        return List.of("Network Requests:");
    }

    @Override
    public String rowStart() {
        return ROW;
    }

    @Override
    public Resource cap() {
        return Resource.NETWORK_CALLBACKS;
    }

    /** From Android 12 they have a cap of 250, and the system files requests on behalf of each app. */
    @Override
    public Set<Integer> uncappedUids() {
        return Set.of(Uids.SYSTEM, NETWORK_STACK_UID);
    }

    @Override
    public int pile() {
        return 100;
    }

    @Override
    public String habit() {
        return "registers network callbacks and never unregisters them";
    }

    @Override
    public String advice() {
        return "Pair each registerNetworkCallback, registerDefaultNetworkCallback and requestNetwork with "
                + "ConnectivityManager.unregisterNetworkCallback on the same callback. Libraries share the app's cap, and at "
                + "the cap these calls throw TooManyRequestsException.";
    }

    @Override
    public Tally newTally() {
        return new Requests();
    }

    private static final class Requests extends WrappedRows {
        Requests() {
            super(ROW);
        }

        /** One row for each uid, as the cap counts them. It has a name only if all its requests come from one app. */
        @Override
        public @Nullable List<RegistryRow> rows() {
            Map<Integer, RegistryRow> byUid = new TreeMap<>();
            for (String row : joined()) {
                Matcher owner = OWNER.matcher(row);
                if (owner.lookingAt()) {
                    int uid = Integer.parseInt(owner.group(1));
                    Matcher named = PACKAGE.matcher(row);
                    String name = uid != Uids.SYSTEM && named.find() ? named.group(1) : null;
                    byUid.merge(
                            uid,
                            RegistryRow.ofPackage(1, name, uid),
                            (sum, one) -> RegistryRow.ofPackage(
                                    sum.count() + 1, Objects.equals(sum.packageName(), name) ? name : null, uid));
                }
            }
            RowCounts rows = new RowCounts();
            byUid.values().forEach(rows::add);
            return rows.isEmpty() ? null : rows.largestFirst();
        }

        @Override
        public @Nullable String cut() {
            return joined().stream().allMatch(row -> OWNER.matcher(row).lookingAt())
                    ? null
                    : "a request's line is incomplete";
        }
    }
}
