package dev.binderwatch.registry;

import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.RegistryRow;
import dev.binderwatch.snapshot.Uids;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * TelephonyRegistry's listeners. The cap is for each process, but the dump names only the uid, or before Android 9 the
 * package. The rest of the dump holds cell ids and phone numbers.
 */
final class TelephonyListeners implements Registry {
    private static final int ANDROID_8 = 26;
    private static final int PHONE_UID = 1_001;
    private static final String HEADING = "registrations: count=";
    private static final String ROW = "{callingPackage=";
    private static final Pattern STATED = Pattern.compile(HEADING + "(\\d{1,9})");

    /** From Android 11 a user build prints *** for the package. */
    private static final Pattern PACKAGE = Pattern.compile("\\" + ROW + "([\\w.]+?) ?(?:callerUid|binder)=");

    private static final Pattern UID = Pattern.compile("callerUid=(\\d{1,9})");

    @Override
    public String name() {
        return "telephony_listeners";
    }

    @Override
    public @Nullable Command command(int sdk) {
        return sdk < ANDROID_8 ? null : new Command("telephony.registry", Polling.CAPS);
    }

    @Override
    public List<String> grepStrings() {
        return List.of(HEADING, ROW);
    }

    @Override
    public String neededLines() {
        return HEADING + "|\\" + ROW;
    }

    @Override
    public List<String> headings() {
        return List.of(HEADING);
    }

    @Override
    public String rowStart() {
        return ROW;
    }

    @Override
    public Resource cap() {
        return Resource.TELEPHONY_LISTENERS;
    }

    @Override
    public Set<Integer> uncappedUids() {
        return Set.of(Uids.SYSTEM, PHONE_UID);
    }

    /** Before the cap came, an everyday phone had apps with up to 44. */
    @Override
    public int pile() {
        return 250;
    }

    @Override
    public String habit() {
        return "registers telephony listeners and never unregisters them";
    }

    @Override
    public String advice() {
        return "Pair each TelephonyManager.registerTelephonyCallback with unregisterTelephonyCallback, each listen with "
                + "listen(listener, LISTEN_NONE), and each addOnSubscriptionsChangedListener with its remove call. At the cap, "
                + "registering throws \"exceeded the number of permissible registered listeners\".";
    }

    @Override
    public Tally newTally() {
        return new Listeners();
    }

    private static final class Listeners extends WrappedRows {
        private @Nullable Integer stated;

        Listeners() {
            super(ROW);
        }

        @Override
        public void heading(String line) {
            Matcher count = STATED.matcher(line);
            stated = count.matches() ? Integer.valueOf(count.group(1)) : null;
        }

        private static @Nullable RegistryRow owner(String row) {
            Matcher named = PACKAGE.matcher(row);
            Matcher numbered = UID.matcher(row);
            String name = named.lookingAt() ? named.group(1) : null;
            Integer uid = numbered.find() ? Integer.valueOf(numbered.group(1)) : null;
            return name == null && uid == null ? null : RegistryRow.ofPackage(1, name, uid);
        }

        @Override
        public @Nullable List<RegistryRow> rows() {
            RowCounts rows = new RowCounts();
            joined().stream().map(Listeners::owner).filter(Objects::nonNull).forEach(rows::add);
            return rows.isEmpty() && !Objects.equals(stated, 0) ? null : rows.largestFirst();
        }

        @Override
        public @Nullable String cut() {
            if (!joined().stream().allMatch(row -> owner(row) != null)) {
                return "a listener's line is incomplete";
            }
            return stated != null && !joined().isEmpty() && joined().size() < stated
                    ? "it lists fewer listeners than it says there are"
                    : null;
        }
    }
}
