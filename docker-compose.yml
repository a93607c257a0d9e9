# bootgauge -> OpenTelemetry Collector -> Prometheus -> Alertmanager, and Grafana. See docs/stack.md.
name: bootgauge

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: '3' }

x-bootgauge: &bootgauge
  <<: *service
  build:
    context: .
    dockerfile: deploy/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  depends_on: [collector]

x-export: &export
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318
  OTEL_METRIC_EXPORT_INTERVAL: '10000'
  # A container listens on every address, where any Host is accepted unless there is a list.
  BOOTGAUGE_METRICS_ALLOWED_HOSTS: bootgauge

x-probe: &probe
  interval: 15s
  timeout: 5s
  retries: 5
  start_period: 60s

services:
  bootgauge:
    <<: *bootgauge
    # The image's own user, unless deploy/transcripts.yaml needs yours.
    user: ${HOST_USER:-1000:1000}
    environment:
      <<: *export
      # A container's host name changes each time it is made again.
      OTEL_RESOURCE_ATTRIBUTES: service.instance.id=compose
      BOOTGAUGE_PROMETHEUS_URL: http://prometheus:9090
      # From .env. A value in the shell wins, and is lost at the next `up` that lacks it.
      BOOTGAUGE_UPSTREAM:
    # Your settings: see .env.example.
    env_file: [{ path: .env, required: false }]
    ports: ['127.0.0.1:8788:8788', '127.0.0.1:9464:9464']
    volumes: ['history:/data']
    # Longer than --drain-seconds, so that no open stream is cut.
    stop_grace_period: 630s

  demo:
    <<: *bootgauge
    profiles: [demo]
    command: [demo, --grow-after-seconds, '120']
    environment:
      <<: *export
      OTEL_SERVICE_NAME: bootgauge-demo
      OTEL_RESOURCE_ATTRIBUTES: service.instance.id=demo
    ports: ['127.0.0.1:9465:9464']
    restart: 'no'

  # This image has no shell to run a health check in. Prometheus watches it instead.
  collector:
    <<: *service
    image: otel/opentelemetry-collector-contrib:0.159.0
    command: [--config=/etc/collector/collector.yaml]
    read_only: true
    volumes: ['./deploy/collector:/etc/collector:ro']

  prometheus:
    <<: *service
    image: prom/prometheus:v3.13.4
    command:
      - --config.file=/etc/prometheus/prometheus.yaml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=180d
      - --web.external-url=http://localhost:9090
      # Loads the rules that an upgrade or an edit has changed.
      - --config.auto-reload
      # For `bootgauge backfill`.
      - --web.enable-remote-write-receiver
      # Gives a new counter a first sample of 0, so that increase() sees its first request.
      - --enable-feature=created-timestamp-zero-ingestion
    read_only: true
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9090/-/ready']

  alertmanager:
    <<: *service
    image: prom/alertmanager:v0.33.1
    command:
      - --config.file=/etc/alertmanager/alertmanager.yaml
      - --storage.path=/alertmanager
      - --web.external-url=http://localhost:9093
      - --cluster.listen-address=
    read_only: true
    ports: ['127.0.0.1:9093:9093']
    volumes: ['./deploy/alertmanager:/etc/alertmanager:ro', 'alertmanager:/alertmanager']
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9093/-/ready']

  grafana:
    <<: *service
    image: grafana/grafana:13.1.10
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleet.json
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
    depends_on: [prometheus]
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']

volumes:
  history:
  prometheus:
  alertmanager:
  grafana:
