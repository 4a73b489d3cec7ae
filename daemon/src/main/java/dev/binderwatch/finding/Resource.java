package dev.binderwatch.finding;

/** The tables that a Binder leak can fill. The lower-case names are public. */
public enum Resource {
    UID_PROXIES("the per-uid proxy limit"),
    PROXY_MAP("the ProxyMap limit"),
    GLOBAL_REFS("the JNI global reference limit"),
    WEAK_GLOBAL_REFS("the JNI weak global reference limit"),
    CONNECTIONS("the limit on connections per client"),
    RECEIVERS("the limit on receivers per process"),
    PENDING_INTENTS("the limit on PendingIntents per uid"),
    NETWORK_CALLBACKS("the limit on network callbacks per uid"),
    ALARMS("the limit on alarms per uid"),
    TELEPHONY_LISTENERS("the limit on telephony listeners per process"),
    SENSOR_LISTENERS("the limit on sensor listeners per process"),
    JOBS("the limit on jobs per uid"),
    DESCRIPTORS("the limit on open file descriptors"),
    TRANSACTION_BUFFER("the size of the Binder transaction buffer"),
    ONEWAY_BUFFER("the buffer space for oneway calls");

    private final String title;

    Resource(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }
}
