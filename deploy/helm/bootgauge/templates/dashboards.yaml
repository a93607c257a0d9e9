{{- if .Values.dashboards.enabled }}
{{- range $path, $_ := .Files.Glob "files/dashboards/*.json" }}
---
apiVersion: v1
kind: ConfigMap
{{ include "bootgauge.metadata" (dict "root" $ "suffix" (printf "-%s" (base $path | trimSuffix ".json")) "labels" $.Values.dashboards.labels "annotations" $.Values.dashboards.annotations) }}
data:
  {{- /* Without its indentation, to stay under the limit on what kubectl can apply. */}}
  bootgauge-{{ base $path }}: {{ $.Files.Get $path | fromJson | toRawJson | quote }}
{{- end }}
{{- end }}
