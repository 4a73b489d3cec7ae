# binderwatch settings, each at its default. Use a copy with `binderwatch run --config FILE`.
# Flags override the file. Durations are written 500ms, 30s, 10m, 8h; sizes 500MB, 2GB.

# The adb server's port. Unset: from ADB_SERVER_SOCKET or ANDROID_ADB_SERVER_PORT, else 5037.
adb_port:
# Start an adb server if none listens at start-up. One is never stopped or restarted.
start_adb_server: true
# The devices to watch. Empty: ANDROID_SERIAL, else all. A listed device that never comes makes the run inconclusive.
serials: []

# Where to serve /metrics, the API and the live report.
listen: 127.0.0.1:29137
# Needed to listen beyond loopback; it then guards everything but /metrics. Unset: BINDERWATCH_TOKEN.
token:

# History and evidence. A relative path starts at this file. Unset: the platform's state directory.
data_dir:
# For each device. Past it, old data gets coarser; findings and marks always stay.
history_budget: 50MB
# For all raw dumps and heap dumps. Past it, those of open findings go last.
evidence_budget: 2GB

# The time between rounds, down to 100ms.
interval: 30s
# Rounds between reads of each source; 0 switches it off. Cadences of 5 or more vary by a fifth,
# so that they cannot beat against a garbage collector's rhythm. What is unset adapts to the device
# (docs/configuration.md); a number that you set is kept to.
every:
  binder_stats:     # 1; 20 through Magisk. root. Refs and nodes per process; runs no code in them.
  binder_state:     # 20. root. Who holds whose objects.
  binder_transactions:  # 1. root. Calls in flight and buffers in use, for deadlocks and full buffers; about 2 KB.
  descriptors:      # 4. Open file descriptors of system_server and the watched processes; runs no code in them.
  meminfo:          # 3; 15 or more where jni_counters arrive. Forces a collection; from Android 11 it thaws cached apps.
  services:         # 8. Holds ActivityManager's lock while it is written, on the device.
  binder_proxies:   # 20. Android 9 and later. From 10 it calls into the owners of proxies; from 11 it thaws.
  service_list:     # 10. One call into each registered service.
  global_refs:      # 40. root and allow.sigquit. Stops every thread of each watched process.
  jni_counters:     # 1. ART's trace counters through perfetto: the JNI tables of every process.
  pending_intents:  # 4. Android 12 and later. PendingIntents per uid; nearly free.
  caps:             # 4. Network callbacks, alarms and telephony listeners, which Android caps for each app.
  registries:       # Only on suspicion and at marks. Observers, receivers, watchers and the like; some hold a lock.
# Read neither meminfo nor binder_proxies until there is a suspect: for battery and freezer tests.
gentle: false
# Further reads of each source when a cheap one raises suspicion, per 100 rounds; 0 for none.
extra_reads: 25
# Follow logcat for crashes, filtered on the device.
follow_log: true
# Processes whose meminfo counters are read beside system_server's. Up to four suspects join by themselves.
# One that is never read, as a misspelt one, makes the run inconclusive.
watch: []

# A command that takes longer, or prints more, is a failed collection.
command_timeout: 45s
max_output: 64MB

# What is never done to a device unless it is allowed here or with --allow.
allow:
  su: false                     # Run commands through su, AOSP's or Magisk's.
  adb_root: false               # Restart adbd as root. That drops the test's own adb connections.
  sigquit: false                # Thread dumps (debuggerd -j or SIGQUIT), to measure global references.
  heap_dump_on_critical: false  # Dump the holder's heap, once, when a finding turns critical.
# The most memory that the analysis of one heap dump may take. It runs in a process of its own.
heap_analysis_memory: 2GB

# How many processes, uids, interfaces and components each metric shows, beside watched ones and those with a finding.
metrics_top: 10

# Limits, for builds that differ from stock Android. Unset: those of the device's release.
limits:
  uid_proxies:       # 6000 from Android 9: system_server kills the uid.
  proxy_map:         # 20000 on 9 to 12, then 25000; before 15 on debuggable builds only.
  global_refs:       # 51200
  weak_global_refs:  # 51200
  connections:       # 3000 per client from Android 14.

# Known leaks. Every part of an entry must match, and * stands for any text.
# process is the holder or the culprit. What follows from an ignored leak is ignored too, short of a crash.
ignore:
#  - kind: stuck_destroying
#    subject: "com.vendor.ota/*"
#  - process: com.vendor.logger
