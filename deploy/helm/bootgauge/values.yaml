image:
  # Build deploy/Dockerfile and push it to a registry of yours.
  repository: bootgauge
  # The chart's appVersion, unless it is given.
  tag: ''
  pullSecrets: []

replicas: 2

# Any setting of docs/configuration.md, such as `upstream: https://gateway.example.com`.
settings: {}
# More variables, such as OTEL_EXPORTER_OTLP_ENDPOINT, in the form of a container's `env`.
env: []

# How long open streams may go on when a pod stops. The grace period follows it.
drainSeconds: 600

tokens:
  # A Secret of yours with both tokens. Its name is the release's full name, unless it is given.
  secretName: ''
  proxyKey: proxy-token
  metricsKey: metrics-token

tls:
  # A Secret of type kubernetes.io/tls. With it, both ports speak HTTPS.
  secretName: ''
  # For the ServiceMonitor: a name in the certificate, and the Secret's key that holds its authority.
  # With no key, Prometheus trusts its system's authorities.
  serverName: ''
  caKey: ''

storage:
  # Without it, a pod's history and gauges end with the pod.
  enabled: true
  size: 10Gi
  className: ''

service:
  type: ClusterIP
  annotations: {}

resources:
  requests: { cpu: 250m, memory: 512Mi }
  limits: { cpu: '2', memory: 1Gi }

podAnnotations: {}
nodeSelector: {}
tolerations: []

# These two need the Prometheus Operator. `labels` are for its selectors, such as `release: prometheus`.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
rules:
  enabled: false
  labels: {}
  # Where the alerts' links lead.
  grafanaUrl: http://localhost:3000
  # Any of deploy/prometheus/rules/thresholds.yaml by its middle word, such as `budget_tokens: 80000`.
  # `replicas` follows the value above.
  thresholds: {}

# One ConfigMap a dashboard, for Grafana's sidecar.
dashboards:
  enabled: false
  labels: { grafana_dashboard: '1' }
  annotations: {}
