# Prometheus, Alertmanager and Grafana beside a daemon on this machine: docker compose -f config/compose.yaml up -d
# They share the host's network, so everything stays on loopback. Grafana is at http://127.0.0.1:3000.
services:
  prometheus:
    image: prom/prometheus:v3.5.0
    network_mode: host
    command: [--config.file=/etc/prometheus/prometheus.yml, --storage.tsdb.path=/prometheus, "--web.listen-address=127.0.0.1:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
  alertmanager:
    image: prom/alertmanager:v0.28.1
    network_mode: host
    command: [--config.file=/etc/alertmanager/alertmanager.yml, --storage.path=/alertmanager, "--web.listen-address=127.0.0.1:9093", --cluster.listen-address=]
    volumes: ["./prometheus:/etc/alertmanager:ro"]
  grafana:
    image: grafana/grafana:12.1.0
    network_mode: host
    environment:
      GF_SERVER_HTTP_ADDR: 127.0.0.1
    volumes: ["./grafana:/etc/grafana/provisioning:ro", "../dashboards:/opt/binderwatch/dashboards:ro", "grafana:/var/lib/grafana"]

volumes:
  prometheus:
  grafana:
