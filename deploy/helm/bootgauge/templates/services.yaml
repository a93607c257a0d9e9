apiVersion: v1
kind: Service
{{ include "bootgauge.metadata" (dict "root" . "annotations" .Values.service.annotations) }}
spec:
  type: {{ .Values.service.type }}
  selector:
    {{- include "bootgauge.selector" . | nindent 4 }}
  # A conversation stays with the replica that saw its boot.
  sessionAffinity: ClientIP
  sessionAffinityConfig:
    clientIP:
      timeoutSeconds: 86400
  ports:
    - { name: proxy, port: 8788, targetPort: proxy }
---
# Each replica has metrics and a history of its own, so this Service does not balance.
apiVersion: v1
kind: Service
{{ include "bootgauge.metadata" (dict "root" . "suffix" "-pods") }}
spec:
  clusterIP: None
  selector:
    {{- include "bootgauge.selector" . | nindent 4 }}
  ports:
    - { name: metrics, port: 9464, targetPort: metrics }
