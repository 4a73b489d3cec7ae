package dev.binderwatch.view;

import static java.util.Objects.requireNonNullElse;

import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Resource;
import dev.binderwatch.snapshot.ProcessInfo;
import dev.binderwatch.text.Names;
import java.util.Optional;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Says what a finding is and who causes it, in a few words that hold on every device: no figures and no pids. */
@API(status = API.Status.INTERNAL)
public final class BugTitle {
    private BugTitle() {}

    public static String of(Finding finding) {
        String holder = ProcessInfo.isUnnamed(finding.holder()) ? "an unnamed process" : finding.holder();
        String culprit = culprit(finding);
        String subject = finding.subject();
        Resource resource = finding.resource();
        String limit = resource == null ? "a limit" : resource.title();
        String limited = resource != null && resource.isPerSender() ? requireNonNullElse(culprit, "an app") : holder;
        return switch (finding.kind()) {
            case PROXY_GROWTH -> leaks(culprit, "Binder proxies", holder);
            case DEAD_PROXIES ->
                holder + " keeps proxies of dead " + (culprit == null ? "" : culprit + " ") + "processes";
            case LOCAL_BINDER_GROWTH -> leaks(culprit, "local Binders", holder);
            case DEATH_RECIPIENT_GROWTH -> leaks(culprit, "death recipients", holder);
            case GLOBAL_REF_GROWTH ->
                leaks(
                        culprit,
                        "JNI " + (resource == Resource.WEAK_GLOBAL_REFS ? "weak " : "") + "global references",
                        holder);
            case CONNECTION_GROWTH -> leaks(culprit, "service bindings", holder);
            case REGISTRY_GROWTH ->
                leaks(culprit, requireNonNullElse(subject, "registrations").replace('_', ' '), holder);
            case DESCRIPTOR_GROWTH -> leaks(culprit, "file descriptors", holder);
            case STUCK_DESTROYING ->
                (culprit == null ? "A service" : "A service of " + culprit) + " never finishes stopping";
            case BINDER_CYCLE ->
                holder + " and " + requireNonNullElse(culprit, "another process") + " hold each other's objects";
            case NEAR_LIMIT -> limited + " is near " + limit;
            case CRASH -> resource == null ? "A crash in " + holder : limited + " hit " + limit;
            case SERVICE_LOST -> (subject == null ? "A service" : "The service " + subject) + " went away";
            case UNFREED_BUFFERS -> holder + " does not free its transaction buffers";
            case ONEWAY_BACKLOG -> "Oneway calls queue up in " + holder;
            default -> "A " + Names.of(finding.kind()).replace('_', ' ') + " in " + holder;
        };
    }

    private static String leaks(@Nullable String culprit, String objects, String holder) {
        return culprit == null
                ? Character.toUpperCase(objects.charAt(0)) + objects.substring(1) + " pile up in " + holder
                : culprit + " leaks " + objects + (culprit.equals(holder) ? "" : " into " + holder);
    }

    /**
     * The app to file the bug against. An app makes its own JNI references and descriptors, unless they belong to
     * Binder objects of another process, and then that leak is the cause of the finding.
     */
    public static @Nullable String culprit(Finding finding) {
        boolean ownCode = (finding.kind() == Kind.GLOBAL_REF_GROWTH || finding.kind() == Kind.DESCRIPTOR_GROWTH)
                && finding.causeId() == null
                && !finding.holder().equals(ProcessInfo.SYSTEM_SERVER);
        return Optional.ofNullable(finding.culprit())
                .or(() -> ownCode ? Optional.of(finding.holder()) : Optional.empty())
                .filter(name -> !ProcessInfo.isUnnamed(name))
                .orElse(null);
    }
}
