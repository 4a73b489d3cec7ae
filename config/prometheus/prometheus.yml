# One adb host, with Prometheus and Alertmanager on the same machine.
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
      - targets: ["127.0.0.1:29137"]
