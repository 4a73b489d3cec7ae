# Written against release 0.1.0. Every later release has to run with it.
history_budget: 20MB
every:
  services: 4
watch: [com.android.systemui]
limits:
  connections: 2500
ignore:
  - kind: stuck_destroying
    process: "com.*"
