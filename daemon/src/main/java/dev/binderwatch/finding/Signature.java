package dev.binderwatch.finding;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Names;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What makes a finding the same bug on every phone, night and build. Pids, uids and Android users differ between
 * those, so they are left out. A part that is not known is empty.
 */
@API(status = API.Status.INTERNAL)
public record Signature(Kind kind, String holder, String culprit, String subject) {
    private static final String UNNAMED = "?";

    public static Signature of(Kind kind, String holder, @Nullable String culprit, @Nullable String subject) {
        return new Signature(kind, lasting(holder), lasting(culprit), lasting(subject));
    }

    public static Signature of(Finding finding) {
        return of(finding.kind(), finding.holder(), finding.culprit(), finding.subject());
    }

    private static String lasting(@Nullable String name) {
        return name == null ? "" : ProcessInfo.isUnnamed(name) ? UNNAMED : ProcessInfo.withoutUser(name);
    }

    /** Whether the two may be one bug. A phone may have had no source that names the culprit or the subject. */
    public boolean agreesWith(Signature other) {
        return kind == other.kind
                && agree(holder, other.holder)
                && agree(culprit, other.culprit)
                && agree(subject, other.subject);
    }

    private static boolean agree(String one, String other) {
        return one.isEmpty() || other.isEmpty() || one.equals(other);
    }

    /**
     * Such as {@code proxy_growth-3fa29c1d}. Users keep it in their configs, so it must never change. It leaves out what
     * only some phones tell: which of the culprit's processes it is, and the interface of a known culprit's proxies.
     */
    public String text() {
        boolean ofOneApp = (kind == Kind.PROXY_GROWTH || kind == Kind.DEAD_PROXIES) && !culprit.isEmpty();
        String hash = Hashing.sha256()
                .hashString(String.join("\n", holder, ProcessInfo.packageOf(culprit), ofOneApp ? "" : subject), UTF_8)
                .toString();
        return Names.of(kind) + "-" + hash.substring(0, 8);
    }
}
