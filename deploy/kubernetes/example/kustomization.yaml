# Copy this folder and make it yours. See docs/stack.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: bootgauge
resources:
  - ../base
# These two need the Prometheus Operator.
components:
  - ../service-monitor
  - ../prometheus-rule
images:
  - name: bootgauge
    newName: registry.example.com/bootgauge
    newTag: 0.2.0
replicas:
  - name: bootgauge
    count: 3
configMapGenerator:
  - name: bootgauge
    literals:
      - BOOTGAUGE_MAX_PROFILES=1000
      - BOOTGAUGE_MAX_COMPONENTS=20
# BootgaugeGone then expects as many replicas as there are, in this namespace.
replacements:
  - source: { kind: StatefulSet, name: bootgauge, fieldPath: spec.replicas }
    targets:
      - select: { kind: PrometheusRule }
        fieldPaths: [spec.groups.0.rules.0.expr]
  - source: { kind: StatefulSet, name: bootgauge, fieldPath: metadata.namespace }
    targets:
      - select: { kind: PrometheusRule }
        fieldPaths: [spec.groups.0.rules.0.labels.namespace]
        options: { create: true }
