# Several adb hosts, each running `binderwatch run --listen 0.0.0.0:29137` with a token. /metrics needs none.
# Serials repeat between hosts (emulator-5554); the instance label keeps them apart, so never drop it.
global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files:
  - alerts.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["127.0.0.1:9093"]

scrape_configs:
  - job_name: binderwatch
    static_configs:
      - targets: ["rack-1.lab.example:29137", "rack-2.lab.example:29137"]
