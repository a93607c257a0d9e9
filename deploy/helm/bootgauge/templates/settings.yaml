apiVersion: v1
kind: ConfigMap
{{ include "bootgauge.metadata" (dict "root" .) }}
data:
  BOOTGAUGE_DRAIN_SECONDS: {{ .Values.drainSeconds | int | quote }}
  {{- range $key, $value := .Values.settings }}
  {{- $name := $key | snakecase | replace "-" "_" | upper }}
  {{- if has $name (list "PORT" "METRICS_PORT" "DRAIN_SECONDS" "PROXY_TOKEN" "METRICS_TOKEN" "TLS_CERT" "TLS_KEY") }}
  {{- fail (printf "settings.%s is the chart's to set; see drainSeconds, tokens and tls in values.yaml" $key) }}
  {{- end }}
  {{- /* As JSON, a large number is not written with an exponent. */}}
  BOOTGAUGE_{{ $name }}: {{ (kindIs "string" $value | ternary $value (kindIs "slice" $value | ternary (join "," $value) (toJson $value))) | quote }}
  {{- end }}
