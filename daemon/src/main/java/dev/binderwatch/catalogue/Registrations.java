package dev.binderwatch.catalogue;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Metric;
import dev.binderwatch.finding.SeriesKey;
import java.util.List;

/** The SDK calls that are known to leak, and the calls that undo them. */
public final class Registrations {
    private static final String CONNECTION = "android.app.IServiceConnection";
    private static final List<Registration> ALL = Entries.load("registrations.yaml", Registration.class);

    private Registrations() {}

    public static List<Registration> all() {
        return ALL;
    }

    /** The entries that leave what a finding counts. Empty if it names neither a known interface nor a registry. */
    public static List<Registration> behind(Finding finding) {
        List<String> registries = finding.series().stream()
                .limit(1)
                .filter(key -> key.metric() == Metric.REGISTRY_ENTRIES)
                .map(SeriesKey::subject)
                .toList();
        String callback = finding.kind() == Kind.CONNECTION_GROWTH ? CONNECTION : finding.subject();
        return ALL.stream()
                .filter(entry -> (entry.registry() != null && registries.contains(entry.registry()))
                        || (callback != null && !entry.general() && callback.equals(entry.callback())))
                .toList();
    }
}
