package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The dumps of system_server's registries. Like the real ones, they hold an account and intents. */
public final class RegistryResponder implements Responder {
    /** Stands for all that must stay on the phone. */
    public static final String ACCOUNT = "owner@example.com";

    @Override
    public @Nullable Reply answer(Call call) {
        String text =
                switch (String.join(" ", call.dumpsys())) {
                    case "activity intents" -> intents(call.phone().state(), true);
                    case "activity intents no.such.package" ->
                        intents(call.phone().state(), false);
                    case "content" -> observers(call.phone().state());
                    case "netstats" -> netstats(call.phone().state());
                    case "appops", "appops --watchers" -> watchers(call.phone().state());
                    case "activity broadcasts" -> receivers(call.phone().state()) + broadcastHistory();
                    case "activity broadcasts receivers" ->
                        receivers(call.phone().state());
                    case "activity providers" -> providers(call.phone().state());
                    default -> null;
                };
        return text == null ? null : Reply.of(text);
    }

    record Owner(App app, int entries) {}

    /** system_server and each app, with a share of what it serves, and with what the culprit has leaked. */
    static List<Owner> owners(PhoneState now, Leak leak, int systemEntries, ToIntFunction<App> healthy) {
        List<Owner> owners =
                new ArrayList<>(List.of(new Owner(new App(now.system().pid(), 1_000, "system", 0, 0), systemEntries)));
        for (App app : now.apps()) {
            owners.add(new Owner(app, now.entries(leak, app, healthy.applyAsInt(app))));
        }
        owners.removeIf(owner -> owner.entries() == 0);
        return owners;
    }

    static String packageOf(App app) {
        return app.uid() == 1_000 ? "android" : SystemText.packageOf(app);
    }

    static String user(App app) {
        return app.uid() < 10_000 ? Integer.toString(app.uid()) : "u0a" + (app.uid() - 10_000);
    }

    static String hash(App app, int index) {
        return Integer.toHexString(app.pid() * 65_536 + index);
    }

    private static String intents(PhoneState now, boolean records) {
        StringBuilder text = new StringBuilder("ACTIVITY MANAGER PENDING INTENTS (dumpsys activity intents)\n");
        List<Owner> owners = owners(now, Leak.PENDING_INTENTS, 17, app -> app.uid() == 10_500 ? 0 : app.held() / 9);
        for (Owner owner : records ? owners : List.<Owner>of()) {
            String name = packageOf(owner.app());
            boolean grouped = now.spec().sdk() >= 27;
            text.append(grouped ? "  * " + name + ": " + owner.entries() + " items\n" : "");
            for (int i = 0; i < owner.entries(); i++) {
                text.append((grouped ? "    #" + i + ":" : "  *") + " PendingIntentRecord{" + hash(owner.app(), i) + " "
                        + name + " broadcastIntent}\n      uid=" + owner.app().uid() + " packageName=" + name
                        + (now.spec().sdk() >= 30 ? " featureId=null" : "")
                        + " type=broadcastIntent flags=0x0\n      requestCode=" + (i + 1)
                        + " requestResolvedType=null\n      requestIntent=act=" + name + ".ALARM dat=mailto:"
                        + ACCOUNT + "\n");
            }
        }
        if (now.spec().sdk() >= 31) {
            owners.forEach(owner -> text.append("  * UID: " + owner.app().uid() + " total: " + owner.entries() + "\n"));
        }
        return text + (records ? "" : "  (nothing)\n");
    }

    private static String observers(PhoneState now) {
        StringBuilder text =
                new StringBuilder("Accounts: 1\nAccount " + ACCOUNT + " u0 com.example:\n\nObserver tree:\n");
        List<Owner> owners = owners(now, Leak.OBSERVERS, 266, app -> app.served() / 3);
        for (Owner owner : owners) {
            for (int i = 0; i < owner.entries(); i++) {
                text.append(
                        "  com.example.mail/" + ACCOUNT + ": pid=" + owner.app().pid() + " uid="
                                + owner.app().uid() + " user=0 target=" + hash(owner.app(), i) + "\n");
            }
        }
        owners.forEach(owner -> text.append("  pid " + owner.app().pid() + ": " + owner.entries() + " observers\n"));
        return text + "\n Total number of nodes: 3\n Total number of observers: "
                + owners.stream().mapToInt(Owner::entries).sum() + "\n";
    }

    /** Settings asks 120 times an hour, and closes its sessions. */
    private static String netstats(PhoneState now) {
        StringBuilder text = new StringBuilder("Active interfaces:\n  iface=wlan0 ident=[{type=1, wifiNetworkKey=\""
                + ACCOUNT + "\"}]\nTop openSession callers" + (now.spec().sdk() < 33 ? " (uid=count):\n" : ":\n"));
        for (Owner owner : owners(
                now, Leak.NETSTATS, 17, app -> app.name().equals("com.android.settings") ? (int) now.tick() : 0)) {
            int uid = owner.app().uid();
            text.append("  "
                    + (now.spec().sdk() < 33
                            ? Integer.toString(uid)
                            : "{uid=" + uid + ",package=" + packageOf(owner.app()) + "}")
                    + "=" + owner.entries() + "\n");
        }
        return text + "\nDev stats:\n  Pending bytes: 0\n";
    }

    private static String watchers(PhoneState now) {
        StringBuilder text = new StringBuilder("Current AppOps Service state:\n  All op mode watchers:\n");
        for (Owner owner : owners(now, Leak.NONE, 9, app -> app.served() / 50)) {
            for (int i = 0; i < owner.entries(); i++) {
                text.append("    " + hash(owner.app(), i) + ": ModeCallback{" + hash(owner.app(), i)
                        + " watchinguid=-1 flags=0x0 from uid=" + user(owner.app()) + " pid="
                        + owner.app().pid() + "}\n");
            }
        }
        return text + "  All op active watchers:\n";
    }

    private static String receivers(PhoneState now) {
        StringBuilder text = new StringBuilder(
                "ACTIVITY MANAGER BROADCAST STATE (dumpsys activity broadcasts)\n  Registered Receivers:\n");
        for (Owner owner : owners(now, Leak.RECEIVERS, 120, app -> app.served() / 4)) {
            App app = owner.app();
            for (int i = 0; i < owner.entries(); i++) {
                text.append("  * ReceiverList{" + hash(app, i) + " " + app.pid() + " " + app.name() + "/" + app.uid()
                        + "/u0 remote:" + hash(app, i) + "}\n    app=" + app.pid() + ":" + app.name() + "/" + user(app)
                        + " pid=" + app.pid() + " uid=" + app.uid() + " user=0"
                        + (now.spec().sdk() >= 34 ? " #receivers=" + owner.entries() : "")
                        + "\n    Filter #0: BroadcastFilter{"
                        + hash(app, i) + "}\n      Action: \"android.intent.action.SCREEN_ON\"\n");
            }
        }
        return text.toString();
    }

    private static String broadcastHistory() {
        return "\n  Receiver Resolver Table:\n\n  Historical broadcasts [background]:\n    extras: Bundle[{account="
                + ACCOUNT + "}]\n";
    }

    private static String providers(PhoneState now) {
        StringBuilder text = new StringBuilder("""
                ACTIVITY MANAGER CONTENT PROVIDERS (dumpsys activity providers)
                  Published single-user content providers (by class):
                  * ContentProviderRecord{72f8edd u0 com.android.providers.settings/.SettingsProvider}
                    Connections:
                """);
        now.apps()
                .forEach(app -> text.append(
                        "      -> " + app.pid() + ":" + app.name() + "/" + user(app) + " s1/1 u0/0 +15m12s370ms\n"));
        return text.toString();
    }
}
