{{- if .Values.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
{{ include "bootgauge.metadata" (dict "root" . "labels" .Values.serviceMonitor.labels) }}
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "bootgauge.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
      interval: {{ .Values.serviceMonitor.interval }}
      authorization:
        credentials: { name: {{ include "bootgauge.tokens" . }}, key: {{ .Values.tokens.metricsKey | quote }} }
      {{- with .Values.tls }}
      {{- if .secretName }}
      scheme: https
      tlsConfig:
        serverName: {{ required "tls.serverName must be a name in the certificate, since pods are scraped by address" .serverName | quote }}
        {{- if .caKey }}
        ca:
          secret: { name: {{ quote .secretName }}, key: {{ quote .caKey }} }
        {{- end }}
      {{- end }}
      {{- end }}
      # A pod's address changes at each restart, and would start every series afresh.
      relabelings:
        - sourceLabels: [__meta_kubernetes_pod_name]
          targetLabel: instance
{{- end }}
