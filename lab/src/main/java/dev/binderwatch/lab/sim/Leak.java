package dev.binderwatch.lab.sim;

/** What a simulated phone suffers from, with the app that causes it. */
public enum Leak {
    NONE("com.example.notes", 10_090, ""),
    /** An app registers listeners with system_server and never unregisters them. */
    LISTENERS("com.example.weather", 10_091, "android.location.ILocationListener"),
    /** Stops of a service are never completed. */
    STUCK_RECORDS("com.example.sync", 10_092, ""),
    /** system_server keeps what each short-lived Bluetooth process registered. */
    DEAD_OWNERS("com.android.bluetooth", 1_002, "android.bluetooth.IBluetoothHeadset"),
    /** A client binds again and again with one connection object. */
    REBINDING("com.example.headset", 10_093, ""),
    /** One callback is registered again and again. */
    RELINKING("com.example.player", 10_094, ""),
    /** ServiceRecords and an app's stubs hold each other. */
    CYCLE("com.example.tracker", 10_095, "com.example.tracker.ITracker"),
    /** An otherwise idle app's native code never deletes its JNI global references. */
    NATIVE_GLOBALS("com.example.game", 10_096, ""),
    /** The same with weak global references. */
    WEAK_GLOBALS("com.example.scanner", 10_097, ""),
    /** An app makes each PendingIntent with a new request code. */
    PENDING_INTENTS("com.example.reminders", 10_098, ""),
    /** An app registers content observers and never unregisters them. */
    OBSERVERS("com.example.gallery", 10_099, "android.database.IContentObserver"),
    /** An app's network statistics sessions stay open in system_server. */
    NETSTATS("com.example.datausage", 10_600, ""),
    /** An app registers broadcast receivers until the cap crashes it. */
    RECEIVERS("com.example.battery", 10_601, "android.content.IIntentReceiver"),
    /** An app registers network callbacks until the cap crashes it. */
    NETWORK_CALLBACKS("com.example.podcasts", 10_610, ""),
    /** The same with alarms. */
    ALARMS("com.example.pills", 10_611, ""),
    /** The same with telephony listeners. */
    TELEPHONY_LISTENERS("com.example.dialer", 10_612, ""),
    /** A debuggable app never closes the fences of its frames. */
    DESCRIPTORS("com.example.viewfinder", 10_620, "");

    public final String app;
    final int uid;
    final String descriptor;

    Leak(String app, int uid, String descriptor) {
        this.app = app;
        this.uid = uid;
        this.descriptor = descriptor;
    }

    /** The service that the leak is about, where it is about one. */
    public String component() {
        return this == REBINDING ? "com.android.bluetooth/.hfp.HeadsetService" : app + "/.WorkService";
    }
}
