apiVersion: policy/v1
kind: PodDisruptionBudget
{{ include "bootgauge.metadata" (dict "root" .) }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "bootgauge.selector" . | nindent 6 }}
