apiVersion: v1
kind: Service
metadata:
  name: bootgauge
  labels:
    app.kubernetes.io/name: bootgauge
spec:
  type: ClusterIP
  selector:
    app.kubernetes.io/name: bootgauge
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
metadata:
  name: bootgauge-pods
  labels:
    app.kubernetes.io/name: bootgauge
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: bootgauge
  ports:
    - { name: metrics, port: 9464, targetPort: metrics }
