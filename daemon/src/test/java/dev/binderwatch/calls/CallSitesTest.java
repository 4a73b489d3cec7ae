package dev.binderwatch.calls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.binderwatch.finding.CallSite;
import dev.binderwatch.finding.Finding;
import dev.binderwatch.finding.Kind;
import dev.binderwatch.finding.Severity;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shapes of code that the recorded dumps lack, each over ten rounds. */
class CallSitesTest {
    private static final String LOCATION = "android.location.ILocationListener";
    private static final String REQUEST =
            "android.location.ILocationManager#registerLocationListener android.location.LocationManager.requestLocationUpdates";
    private static final String REMOVE =
            "android.location.ILocationManager#unregisterLocationListener android.location.LocationManager.removeUpdates";
    private static final String RECEIVER =
            "android.app.IActivityManager#registerReceiverWithFeature android.content.ContextWrapper.registerReceiver";

    private final StringBuilder dump = new StringBuilder("Traces for process: com.demo.debug:ui\n");

    /** In the frames, {@code #} follows an AIDL interface, and a name without a package is the app's. */
    private void calls(int count, String... frames) {
        dump.append(
                "Count: " + count + "\nTrace: java.lang.Throwable\n\tat android.os.BinderProxy.transact(B.java:1)\n");
        for (String frame : String.join(" ", frames).split(" ", -1)) {
            String name = Character.isUpperCase(frame.charAt(0)) ? "com.demo." + frame : frame;
            dump.append("\tat " + name.replace("#", "$Stub$Proxy.") + "(F.kt:1)\n");
        }
    }

    private Finding explained(@Nullable String subject, double perRound) {
        Instant at = Instant.EPOCH;
        Finding leak = new Finding(
                "id",
                "phone",
                Finding.State.OPEN,
                Kind.PROXY_GROWTH,
                Severity.WARNING,
                "system_server",
                "com.demo.debug",
                subject,
                50,
                null,
                null,
                null,
                null,
                "Leak.",
                "",
                List.of(),
                null,
                List.of(),
                0,
                at,
                at,
                at,
                null);
        return CallSites.explain(leak.withIterations(perRound, null), CallDump.of(dump.toString()), 10);
    }

    private List<String> named(@Nullable String subject, double perRound) {
        return names(explained(subject, perRound).callSites());
    }

    private List<String> likeliest() {
        return names(CallSites.likeliest(List.of(CallDump.of(dump.toString())), Mapping.NONE));
    }

    private static List<String> names(List<CallSite> sites) {
        return sites.stream()
                .map(site -> String.valueOf(site.appFrame()).replaceAll("com.demo.|\\(.*", ""))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "android.view.IRotationWatcher, android.view.IWindowManager#watchRotation, android.view.IWindowManager#removeRotationWatcher",
        "android.print.IPrintJobStateChangeListener, android.print.IPrintManager#addPrintJobStateChangeListener, android.print.IPrintManager#removePrintJobStateChangeListener",
        "android.media.IMediaRouterClient, android.media.IMediaRouterService#registerClientAsUser, android.media.IMediaRouterService#unregisterClient",
        "com.acme.IEvents, com.acme.IFeed#subscribe, com.acme.IFeed#unsubscribe",
        "com.acme.IEvents, com.acme.IFeed#startScan, com.acme.IFeed#stopScan",
        "com.acme.ISession, com.acme.IVault#openSession, com.acme.ISession#close",
        "com.acme.IEvents, com.acme.IFeed#requestPositionUpdates, com.acme.IFeed#removeUpdates",
        "com.acme.IEvents, android.acme.IFeed#put android.acme.Feed.addListener, android.acme.IFeed#drop android.acme.Feed.removeListener"
    })
    void callsOutsideTheCatalogueArePairedByTheirNames(String subject, String register, String undo) {
        calls(10, register, "Careful.open", "Main.run");
        calls(10, undo, "Careful.close", "Main.run");
        calls(10, "android.app.IActivityTaskManager#startActivity android.app.Activity.startActivity", "Main.run");
        assertThat(likeliest()).isEmpty();

        calls(10, register, "Leaky.open", "Main.run");
        assertThat(likeliest()).containsExactly("Leaky.open");
        calls(10, RECEIVER, "Battery.read");
        assertThat(named(subject, 1)).containsExactly("Leaky.open");
    }

    @Test
    void aCallThatNoNameMarksIsNamedWhereTheLeakedInterfaceAndTheCountPointAtIt() {
        calls(10, "com.acme.IFeed#followTicker", "Leaky.open");
        calls(10, "com.acme.IFeed#getTickerName", "Leaky.title");
        calls(10, "com.acme.IFeed#ping", "Main.run");

        assertThat(likeliest()).isEmpty();
        assertThat(named("com.acme.ITickerCallback", 1)).containsExactly("Leaky.open");
    }

    @Test
    void anAidlMethodThatANewReleaseRenamedStillBelongsToItsEntry() {
        String renamed = REQUEST.replace("registerLocationListener", "registerLocationListenerForDevice");
        calls(10, renamed, "Careful.open");
        calls(10, REMOVE, "Careful.close");
        calls(10, renamed, "Leaky.open");

        assertThat(named(LOCATION, 1)).containsExactly("Leaky.open");
    }

    @Test
    void theObjectsARoundChooseBetweenLinesThatAreNeverUndone() {
        calls(30, REQUEST, "SameListener.retune");
        calls(10, REQUEST, "Leaky.open");

        assertThat(named(LOCATION, 1)).containsExactly("Leaky.open");
        assertThat(named(LOCATION, 3)).containsExactly("SameListener.retune");
    }

    @Test
    void linesThatLeakTogetherAreAllNamed() {
        calls(30, REQUEST, "Map.open");
        calls(10, REQUEST, "Radar.open");

        assertThat(named(LOCATION, 4)).containsExactly("Map.open", "Radar.open");
    }

    @Test
    void aLeakOfAKnownInterfaceIsNeverPutDownToAnotherKindOfCall() {
        calls(10, RECEIVER, "Battery.read");
        calls(10, "com.acme.IFeed#subscribe", "Feed.open");

        assertThat(explained(LOCATION, 1))
                .returns(List.of(), Finding::callSites)
                .returns("Leak.", Finding::summary);
    }

    @Test
    void anUndoInAnotherClassGoesToTheLineThatSharesACallerWithIt() {
        calls(10, REQUEST, "Starter.go", "Trip.begin", "Main.run");
        calls(10, REMOVE, "Stopper.go", "Trip.end", "Main.run");
        calls(10, REQUEST, "Leaky.open", "Main.run");

        assertThat(named(LOCATION, 1)).containsExactly("Leaky.open");
    }

    @Test
    void aClassThatUndoesMoreThanItRegistersHidesNoLeakOfAnother() {
        calls(10, REQUEST, "Careful.open", "Main.run");
        calls(20, REMOVE, "Careful.close", "Main.run");
        calls(10, REQUEST, "Leaky.open", "Main.run");

        assertThat(named(LOCATION, 1)).first().isEqualTo("Leaky.open");
    }

    @Test
    void ofTwoLinesInOneClassBothAreNamedAndTheOneWithoutAnEndingStepIsFirst() {
        calls(10, REQUEST, "Screen.onStart");
        calls(10, REQUEST, "Screen.zoom");
        calls(10, REMOVE, "Screen.onStop");
        Finding finding = explained(LOCATION, 1);

        assertThat(names(finding.callSites())).containsExactly("Screen.zoom", "Screen.onStart");
        assertThat(finding.callSites())
                .extracting(CallSite::undone, CallSite::sharedUndos)
                .containsOnly(tuple(0, 10));
    }

    @Test
    void aHelperOfTheAppsOwnIsToldWithTheCallerThatNeverUndoes() {
        calls(10, REQUEST, "Gps.follow", "Careful.open", "Main.run");
        calls(10, REMOVE, "Gps.unfollow", "Careful.close", "Main.run");
        calls(10, REQUEST, "Gps.follow", "Leaky.open", "Main.run");

        assertThat(explained(LOCATION, 1).summary())
                .contains("Gps.follow(F.kt:1) calls", "only 10 of those 20 calls", "come from Leaky.open(F.kt:1)")
                .doesNotContain("Careful");
    }

    @Test
    void aTelephonyCallbackIsPairedByItsSdkMethodThoughBothSendTheSame() {
        String listen = "com.android.internal.telephony.ITelephonyRegistry#listenWithEventList android.telephony.";
        calls(10, listen + "TelephonyManager.registerTelephonyCallback", "Careful.open");
        calls(10, listen + "TelephonyManager.unregisterTelephonyCallback", "Careful.close");
        calls(10, listen + "TelephonyManager.registerTelephonyCallback", "Leaky.open");

        assertThat(likeliest()).containsExactly("Leaky.open");
    }

    @Test
    void framesThatTheCompilerMadeArePassedOverAndALibrarysIsShown() {
        calls(
                10,
                REQUEST,
                "Map$$ExternalSyntheticApiModelOutline0.m",
                "androidx.core.location.LocationManagerCompat.requestLocationUpdates",
                "Map.show$default",
                "Map.open");

        assertThat(explained(LOCATION, 1).summary())
                .startsWith("Leak. Map.open(F.kt:1), through"
                        + " androidx.core.location.LocationManagerCompat.requestLocationUpdates(F.kt:1), calls");
    }
}
