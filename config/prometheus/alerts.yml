# The runbook links assume an installation in /opt/binderwatch; point them at wherever your lab serves the docs.
groups:
  - name: binderwatch
    rules:
      # One alert for each leak, however many counters it moves. The daemon has already waited for proof,
      # and a warning that it withdraws later ends the alert. This alert and the next two carry the signature of their
      # cause, by which Alertmanager groups them.
      - alert: BinderLeak
        expr: max by (instance, device, signature, kind, holder, culprit) (binderwatch_story_severity{kind!~"crash|near_limit"}) >= 2
        labels:
          severity: warning
        annotations:
          summary: '{{ or $labels.culprit "Something" }} leaks into {{ $labels.holder }} on {{ $labels.device }} at {{ $labels.instance }} ({{ $labels.kind }}).'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderleak

      - alert: BinderLimitNear
        expr: max by (instance, device, signature, holder, culprit) (binderwatch_finding_open{kind="near_limit"})
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.holder }} on {{ $labels.device }} at {{ $labels.instance }} is near a limit. Take a heap dump now, before it crashes.'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderlimitnear

      - alert: BinderCrash
        expr: max by (instance, device, signature, holder, subject) (binderwatch_finding_open{kind="crash"})
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.holder }} on {{ $labels.device }} at {{ $labels.instance }} hit a limit: {{ $labels.subject }}'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#bindercrash

      # Long enough for a reboot.
      - alert: BinderwatchDeviceBlind
        expr: binderwatch_device_up == 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.device }} at {{ $labels.instance }} has not answered for 10 minutes, so its run cannot pass.'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchdeviceblind

      # Longer than the time between reads of the slowest source, so that one bad read is not enough. The registries named here only name
      # culprits, and most are read on suspicion, so their last read can be hours old.
      - alert: BinderwatchCollectorFailing
        expr: >-
          binderwatch_collector_success{collector!~"pending_intents|content_observers|netstats_calls|appops_watchers|receivers|provider_connections"} == 0
          and on (instance, device) binderwatch_device_up == 1
        for: 45m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.collector }} keeps failing on {{ $labels.device }} at {{ $labels.instance }}'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchcollectorfailing

      # Every source can work while a process named by --watch is misspelt or never starts.
      - alert: BinderwatchProcessUnseen
        expr: binderwatch_coverage_ratio{type="process"} == 0 and on (instance, device) binderwatch_device_up == 1
        for: 45m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.name }} has never been read on {{ $labels.device }} at {{ $labels.instance }}'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchprocessunseen

      - alert: BinderwatchDown
        expr: up{job="binderwatch"} == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: 'binderwatch at {{ $labels.instance }} does not answer'
          runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchdown
