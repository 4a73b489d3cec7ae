# Run with: promtool test rules alerts.test.yml
rule_files: [alerts.yml]

tests:
  - name: info is quiet; a leak on two hosts with one serial is two alerts
    interval: 1m
    input_series:
      - series: 'binderwatch_story_severity{instance="a", device="emulator-5554", kind="proxy_growth", holder="system_server", culprit="com.demo", signature="proxy_growth-3fa29c1d"}'
        values: '1 1 2 3'
      - series: 'binderwatch_story_severity{instance="b", device="emulator-5554", kind="proxy_growth", holder="system_server"}'
        values: '1 1 2 2'
      - series: 'binderwatch_story_severity{instance="b", device="emulator-5554", kind="crash", holder="com.demo"}'
        values: '3 3 3 3'
    alert_rule_test:
      - {eval_time: 1m, alertname: BinderLeak, exp_alerts: []}
      - eval_time: 3m
        alertname: BinderLeak
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, device: emulator-5554, kind: proxy_growth, holder: system_server, culprit: com.demo, signature: proxy_growth-3fa29c1d}
            exp_annotations:
              summary: 'com.demo leaks into system_server on emulator-5554 at a (proxy_growth).'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderleak
          - exp_labels: {severity: warning, instance: b, device: emulator-5554, kind: proxy_growth, holder: system_server}
            exp_annotations:
              summary: 'Something leaks into system_server on emulator-5554 at b (proxy_growth).'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderleak

  - name: only a near limit is one
    interval: 1m
    input_series:
      - series: 'binderwatch_finding_open{instance="a", device="emulator-5554", kind="proxy_growth", holder="system_server"}'
        values: '1 1 1'
      - series: 'binderwatch_finding_open{instance="a", device="emulator-5554", kind="near_limit", severity="critical", holder="system_server", signature="proxy_growth-3fa29c1d"}'
        values: '_ _ 1'
    alert_rule_test:
      - {eval_time: 1m, alertname: BinderLimitNear, exp_alerts: []}
      - eval_time: 2m
        alertname: BinderLimitNear
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, device: emulator-5554, holder: system_server, signature: proxy_growth-3fa29c1d}
            exp_annotations:
              summary: 'system_server on emulator-5554 at a is near a limit. Take a heap dump now, before it crashes.'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderlimitnear

  - name: only a crash is one
    interval: 1m
    input_series:
      - series: 'binderwatch_finding_open{instance="a", device="emulator-5554", kind="near_limit", holder="system_server"}'
        values: '1 1 1'
      - series: 'binderwatch_finding_open{instance="a", device="emulator-5554", kind="crash", holder="system_server", subject="a.Token", signature="proxy_growth-3fa29c1d"}'
        values: '_ _ 1'
    alert_rule_test:
      - {eval_time: 1m, alertname: BinderCrash, exp_alerts: []}
      - eval_time: 2m
        alertname: BinderCrash
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, device: emulator-5554, holder: system_server, subject: a.Token, signature: proxy_growth-3fa29c1d}
            exp_annotations:
              summary: 'system_server on emulator-5554 at a hit a limit: a.Token'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#bindercrash

  - name: a reboot is not blindness
    interval: 1m
    input_series:
      - series: 'binderwatch_device_up{instance="a", device="emulator-5554"}'
        values: '0x20'
      - series: 'binderwatch_device_up{instance="b", device="emulator-5554"}'
        values: '0x4 1x15'
    alert_rule_test:
      - {eval_time: 9m, alertname: BinderwatchDeviceBlind, exp_alerts: []}
      - eval_time: 15m
        alertname: BinderwatchDeviceBlind
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, device: emulator-5554}
            exp_annotations:
              summary: 'emulator-5554 at a has not answered for 10 minutes, so its run cannot pass.'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchdeviceblind

  - name: a collector alerts only on a device that is otherwise seen
    interval: 1m
    input_series:
      - series: 'binderwatch_collector_success{instance="a", device="emulator-5554", collector="services"}'
        values: '0x60'
      - series: 'binderwatch_device_up{instance="a", device="emulator-5554"}'
        values: '1x60'
      - series: 'binderwatch_collector_success{instance="a", device="emulator-5554", collector="receivers"}'
        values: '0x60'
      - series: 'binderwatch_collector_success{instance="b", device="emulator-5554", collector="services"}'
        values: '0x60'
      - series: 'binderwatch_device_up{instance="b", device="emulator-5554"}'
        values: '0x60'
    alert_rule_test:
      - {eval_time: 30m, alertname: BinderwatchCollectorFailing, exp_alerts: []}
      - eval_time: 50m
        alertname: BinderwatchCollectorFailing
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, device: emulator-5554, collector: services}
            exp_annotations:
              summary: 'services keeps failing on emulator-5554 at a'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchcollectorfailing

  - name: a named process alerts until it has been read once
    interval: 1m
    input_series:
      - series: 'binderwatch_device_up{instance="a", device="emulator-5554"}'
        values: '1x60'
      - series: 'binderwatch_coverage_ratio{instance="a", device="emulator-5554", type="process", name="com.typo"}'
        values: '0x60'
      - series: 'binderwatch_coverage_ratio{instance="a", device="emulator-5554", type="process", name="com.late"}'
        values: '0x30 0.1x30'
    alert_rule_test:
      - {eval_time: 30m, alertname: BinderwatchProcessUnseen, exp_alerts: []}
      - eval_time: 50m
        alertname: BinderwatchProcessUnseen
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, device: emulator-5554, type: process, name: com.typo}
            exp_annotations:
              summary: 'com.typo has never been read on emulator-5554 at a'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchprocessunseen

  - name: a restart is not an outage
    interval: 1m
    input_series:
      - series: 'up{job="binderwatch", instance="a"}'
        values: '0x10'
      - series: 'up{job="binderwatch", instance="b"}'
        values: '0 0 1x8'
    alert_rule_test:
      - {eval_time: 4m, alertname: BinderwatchDown, exp_alerts: []}
      - eval_time: 8m
        alertname: BinderwatchDown
        exp_alerts:
          - exp_labels: {severity: critical, job: binderwatch, instance: a}
            exp_annotations:
              summary: 'binderwatch at a does not answer'
              runbook_url: file:///opt/binderwatch/docs/runbook.md#binderwatchdown
