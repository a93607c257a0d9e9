{{- if .Values.rules.enabled }}
{{- $spec := .Files.Get "files/rules.yaml" | fromYaml }}
{{- $thresholds := merge (deepCopy .Values.rules.thresholds) (dict "replicas" .Values.replicas) }}
{{- range $spec.groups }}
{{- range $rule := .rules }}
{{- $record := $rule.record | default "" }}
{{- $name := $record | trimPrefix "bootgauge:" | trimSuffix ":threshold" }}
{{- if and (hasSuffix ":threshold" $record) (hasKey $thresholds $name) }}
{{- $_ := set $rule "expr" (get $thresholds $name | toJson | trimAll "\"") }}
{{- $_ := unset $thresholds $name }}
{{- end }}
{{- if eq $record "bootgauge:replicas:threshold" }}
{{- $_ := set $rule "labels" (dict "namespace" $.Release.Namespace) }}
{{- else if eq $record "bootgauge:grafana:info" }}
{{- $_ := set $rule.labels "url" $.Values.rules.grafanaUrl }}
{{- end }}
{{- end }}
{{- end }}
{{- with keys $thresholds }}
{{- fail (printf "rules.thresholds has no %s; see deploy/prometheus/rules/thresholds.yaml" (join ", " .)) }}
{{- end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
{{ include "bootgauge.metadata" (dict "root" . "labels" .Values.rules.labels) }}
spec: {{ toRawJson $spec }}
{{- end }}
