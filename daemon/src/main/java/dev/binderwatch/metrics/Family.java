package dev.binderwatch.metrics;

/** The metrics that are no counter's readings, by their names without the prefix. Each counter's entry describes its own. */
enum Family {
    DEVICE_UP("1 while the device is online and a source that can show a leak answers."),
    DEVICE_INFO("The device's model and build, and the access that commands run with."),
    COVERAGE_RATIO("The share of the run in which a thing that can leak, or a named process, was read on schedule."),
    UNDECIDED_CLIMBS(
            "Counters that rose clearly, though it is too early to call that a leak. A run that ends now does not pass."),
    DETECTABLE_PER_HOUR("The slowest leak, in objects an hour of device time, that would have been found by now."),
    COLLECTOR_SUCCESS("1 if the collector's last read was whole. Absent for a source that the device does not offer."),
    COLLECTOR_DURATION_SECONDS("How long the collector's last read took."),
    COLLECTOR_LAST_SUCCESS_TIMESTAMP_SECONDS("When the collector last read a whole dump."),
    COLLECTOR_READ_BYTES_TOTAL("Bytes that the collector has read from the device."),

    SYSTEM_SERVER_RESTARTS_TOTAL("Restarts of system_server without a reboot."),
    REBOOTS_TOTAL("Reboots of the device."),
    RESOURCE_LIMIT("The limit of a table on this build."),
    RESOURCE_USED("How full that table is. For a limit per uid or per client, the fullest."),
    SECONDS_TO_LIMIT("Device time until a table that a leak is filling reaches its limit."),
    FINDING_OPEN("1 for each open finding. The signature is that of its cause, if it has one."),
    STORY_SEVERITY("One series for each open leak, labelled by its cause: 1 info, 2 warning, 3 critical."),
    WITHDRAWN_WARNINGS_TOTAL("Warnings that later evidence has disproved.");

    final String help;

    Family(String help) {
        this.help = help;
    }
}
