{{/* Short enough for the suffixes that Kubernetes and this chart add. */}}
{{- define "bootgauge.name" -}}
{{- ternary .Release.Name (printf "%s-bootgauge" .Release.Name) (contains "bootgauge" .Release.Name) | trunc 48 | trimSuffix "-" -}}
{{- end }}

{{- define "bootgauge.selector" -}}
app.kubernetes.io/name: bootgauge
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes the root as `root`, and optionally a `suffix` for the name, `labels` and `annotations`. */}}
{{- define "bootgauge.metadata" -}}
metadata:
  name: {{ include "bootgauge.name" .root }}{{ .suffix | default "" }}
  namespace: {{ .root.Release.Namespace | quote }}
  labels:
    {{- include "bootgauge.selector" .root | nindent 4 }}
    {{- range $key, $value := .labels }}
    {{ $key }}: {{ $value | quote }}
    {{- end }}
  {{- with .annotations }}
  annotations: {{ toJson . }}
  {{- end }}
{{- end }}

{{- define "bootgauge.tokens" -}}
{{- .Values.tokens.secretName | default (include "bootgauge.name" .) -}}
{{- end }}

{{- define "bootgauge.probe" -}}
httpGet: { path: {{ .path }}, port: metrics{{ if .root.Values.tls.secretName }}, scheme: HTTPS{{ end }} }
{{- end }}
