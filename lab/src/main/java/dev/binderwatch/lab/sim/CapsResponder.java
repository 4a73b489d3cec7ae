package dev.binderwatch.lab.sim;

import dev.binderwatch.lab.sim.Moment.App;
import dev.binderwatch.lab.sim.RegistryResponder.Owner;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The dumps of the lists that Android caps for each app. Like the real ones, they hold what must not be stored. */
public final class CapsResponder implements Responder {
    /** Stands for a network's name and a cell's id. */
    public static final String WHEREABOUTS = "Flat-3B-WiFi";

    @Override
    public @Nullable Reply answer(Call call) {
        String text =
                switch (String.join(" ", call.dumpsys())) {
                    case "connectivity" -> connectivity(call.phone().state());
                    // Before Android 10 the argument is ignored.
                    case "connectivity requests" ->
                        call.phone().spec().sdk() < 29
                                ? connectivity(call.phone().state())
                                : requests(call.phone().state());
                    case "alarm" -> alarms(call.phone().state());
                    case "telephony.registry" -> telephony(call.phone().state());
                    default -> null;
                };
        return text == null ? null : Reply.of(text);
    }

    private static String connectivity(PhoneState now) {
        return "Current Networks:\n  NetworkAgentInfo{ ni{[type: WIFI[], extra: \"" + WHEREABOUTS
                + "\"]} }\n\nNetwork Requests:\n"
                + requests(now).indent(2)
                + "\nmNetworkRequestInfoLogs (most recent first):\n  01-01 00:00:00.000 - REGISTER uid/pid:1000/900 NetworkRequest [ LISTEN id=1, [] ]\n";
    }

    private static String requests(PhoneState now) {
        StringBuilder text = new StringBuilder();
        int id = 0;
        for (Owner owner : RegistryResponder.owners(now, Leak.NETWORK_CALLBACKS, 20, app -> app.held() / 12)) {
            App app = owner.app();
            for (int i = 0; i < owner.entries(); i++) {
                String request = "NetworkRequest [ LISTEN id=" + ++id
                        + ", [ Transports: WIFI Capabilities: NOT_VPN SSID: \"" + WHEREABOUTS + "\""
                        + (now.spec().sdk() < 30
                                ? ""
                                : " RequestorUid: " + app.uid()
                                        + (now.spec().sdk() < 31 ? " RequestorPackageName: " : " RequestorPkg: ")
                                        + RegistryResponder.packageOf(app))
                        + "] ]";
                text.append("uid/pid:" + app.uid() + "/" + app.pid() + " "
                        + (now.spec().sdk() < 31
                                ? request
                                : "activeRequest: null callbackRequest: " + id + " [" + request
                                        + "] callback flags: 0 order: 2147483647")
                        + "\n");
            }
        }
        return text.toString();
    }

    /** The Settings app scheduled 200 once, 20 minutes into the simulation. */
    private static String alarms(PhoneState now) {
        List<Owner> owners = RegistryResponder.owners(
                now,
                Leak.ALARMS,
                13,
                app -> app.name().equals("com.android.settings") && now.uptime() > 4_800 ? 200 : app.held() / 20);
        String counts = owners.stream()
                .map(owner -> RegistryResponder.user(owner.app()) + ":" + owner.entries())
                .collect(Collectors.joining(", ", "  Pending alarms per uid: [", "]\n"));
        return "Current Alarm Manager state:\n      tag=*alarm*:" + RegistryResponder.ACCOUNT + "\n"
                + (now.spec().sdk() < 29 ? "" : counts);
    }

    private static String telephony(PhoneState now) {
        List<Owner> owners = RegistryResponder.owners(now, Leak.TELEPHONY_LISTENERS, 19, app -> app.held() / 20);
        StringBuilder text =
                new StringBuilder("last known state:\n  mCellIdentity=" + WHEREABOUTS + "\nregistrations: count="
                        + owners.stream().mapToInt(Owner::entries).sum() + "\n");
        for (Owner owner : owners) {
            for (int i = 0; i < owner.entries(); i++) {
                text.append(listener(now.spec().sdk(), owner.app(), RegistryResponder.hash(owner.app(), i)));
            }
        }
        return text.toString();
    }

    /** As a user build prints it. */
    private static String listener(int sdk, App app, String hash) {
        String uid = " callerUid=" + app.uid();
        return "  {callingPackage=" + (sdk < 30 ? RegistryResponder.packageOf(app) : "***" + uid)
                + " binder=android.os.BinderProxy@" + hash
                + " callback=com.android.internal.telephony.IPhoneStateListener$Stub$Proxy@" + hash
                + " onSubscriptionsChangedListenererCallback=null"
                + (sdk < 28 ? " callerUserId=0" : sdk < 30 ? uid : "") + " subId=2147483647 phoneId=-1 events="
                + (sdk < 31 ? "20" : "[6]") + "}\n";
    }
}
