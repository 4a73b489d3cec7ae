# binderwatch settings, each at its default. Use a copy with `binderwatch run --config FILE`.
# Flags override the file. Durations are written 500ms, 30s, 10m, 8h; sizes 500MB, 2GB.

# The adb server's port. Unset: from ADB_SERVER_SOCKET or ANDROID_ADB_SERVER_PORT, else 5037.
adb_port:
# Start an adb server if none is running. binderwatch never stops or restarts one.
start_adb_server: true
# The devices to watch. Empty: ANDROID_SERIAL, else all. A listed device that never comes makes the run inconclusive.
serials: []

# Where to serve /metrics, the API and the live report.
listen: 127.0.0.1:29137
# A secret that every request but /metrics must carry. Needed to listen on an address that others can reach.
# Unset: BINDERWATCH_TOKEN.
token:

# Where history and evidence go. A relative path starts at this file.
# Unset: the platform's state directory.
data_dir:
# The most history to keep for each device. Beyond it, old readings are thinned out. Findings and marks stay.
history_budget: 50MB
# The most space for raw dumps and heap dumps. Beyond it some are deleted, those of open findings last.
evidence_budget: 2GB

# The time between polls, which are binderwatch's visits to a device. The shortest is 100ms.
interval: 30s
# Read each source once in so many polls, or never with 0. A number that you set is kept to, give or take a
# fifth from 5 up, so that reads do not fall into step with a garbage collector. A source that you leave unset
# adapts to the device: see docs/reference/android.md.
every:
  # Default 1, or 20 through Magisk. Needs root. Each process's Binder counts, from the kernel. Disturbs nothing.
  binder_stats:
  # Default 20. Needs root. Which process holds whose objects.
  binder_state:
  # Default 1. Needs root. Calls in flight and buffers in use, which show deadlocks and full buffers. About 2 KB.
  binder_transactions:
  # Default 4. Open file descriptors of system_server and the watched processes. Runs no code in them.
  descriptors:
  # Default 3, or 15 and more where jni_counters works. Forces a garbage collection, and from Android 11 thaws
  # a frozen app.
  meminfo:
  # Default 8. Service records and bindings. Holds ActivityManager's lock while the device writes the dump.
  services:
  # Default 20. Android 9 and later. system_server's proxies by app. From Android 10 it calls into those apps,
  # and from 11 it thaws them.
  binder_proxies:
  # Default 10. The registered services. Makes one call into each.
  service_list:
  # Default 40. Needs root and allow.sigquit. JNI references, from a dump that pauses each watched process.
  global_refs:
  # Default 1. The JNI references of every process, from ART's trace counters through perfetto.
  jni_counters:
  # Default 4. Android 12 and later. Each app's PendingIntents. Nearly free.
  pending_intents:
  # Default 4. Network callbacks, alarms and telephony listeners, which Android caps for each app.
  caps:
  # By default only when a leak is suspected, and at marks. Content observers, receivers and the like. Some of
  # these dumps hold a lock.
  registries:
# For battery and freezer tests: read neither meminfo nor binder_proxies until a leak is suspected.
gentle: false
# When a leak is suspected, each source may be read so many more times in 100 polls. 0 allows none.
extra_reads: 25
# Follow logcat for crashes. It is filtered on the device.
follow_log: true
# Processes whose meminfo is read, as well as system_server's. Up to four suspected ones are added by themselves.
# If one is never read, as when its name is misspelt, the run is inconclusive.
watch: []

# A read of a source fails if its command takes longer than this, or prints more.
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

# Each Prometheus metric shows the largest so many processes, uids, interfaces or components, and also those that
# are watched or have a finding.
metrics_top: 10

# A program to run, with its arguments, when a bug first reaches warning and when it turns critical: once for all
# devices. It reads the bug's row of the summary as JSON on its standard input. If it fails, or has not ended after a
# minute, that is logged. A relative path starts at this file. For example:
#   notify: [curl, -fsS, -H, "Content-Type: application/json", --data-binary, "@-", "https://chat.example.com/hook"]
notify: []

# Android's limits, for builds that changed them. The resource of any finding can be a key here.
# Unset: those of the device's release.
limits:
  uid_proxies:       # 6000 from Android 9: system_server kills the uid.
  proxy_map:         # 20000 on 9 to 12, then 25000; before 15 on debuggable builds only.
  global_refs:       # 51200
  weak_global_refs:  # 51200
  connections:       # 3000 per client from Android 14.

# Findings to hide. An entry matches a finding if all its keys do, and * stands for any text. process is the holder
# or the culprit, and signature is a bug's name in the summary. What an ignored leak explains is hidden too, but not a
# crash that it ends in. `reload` in the shell rereads ignore, known and watch without ending the run.
ignore:
#  - kind: stuck_destroying
#    subject: "com.vendor.ota/*"
#  - process: com.vendor.logger
#  - signature: proxy_growth-3fa29c1d

# Leaks that are shown with their bug, but do not fail a run while they are within their budget and their date.
# An entry matches as under ignore. See docs/reference/configuration.md.
known:
#  - process: com.vendor.weather
#    bug: https://bugs.example.com/4711
#    max_per_hour: 200
#    max_per_iteration: 1    # objects a round, for repeat
#    until: 2027-03-31
