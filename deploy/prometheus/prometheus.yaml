global:
  scrape_interval: 15s
  evaluation_interval: 15s

storage:
  tsdb:
    # Lets `bootgauge backfill` write as far back as the retention.
    out_of_order_time_window: 180d

rule_files:
  - rules/thresholds.yaml
  - rules/alerts.yaml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ['alertmanager:9093']

scrape_configs:
  # Do not scrape bootgauge as well: a counter that arrives by two routes is counted twice.
  - job_name: bootgauge-collector
    # Keeps each replica's own `job` and `instance`.
    honor_labels: true
    static_configs:
      - targets: ['collector:8889']
