# A StatefulSet, so that a replica comes back with its history, its gauges and its name.
apiVersion: apps/v1
kind: StatefulSet
{{ include "bootgauge.metadata" (dict "root" .) }}
spec:
  replicas: {{ .Values.replicas }}
  serviceName: {{ include "bootgauge.name" . }}-pods
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "bootgauge.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "bootgauge.selector" . | nindent 8 }}
      # A change of the settings restarts the pods.
      annotations: {{ merge (dict "checksum/settings" (toJson .Values.settings | sha256sum)) .Values.podAnnotations | toJson }}
    spec:
      # The Service would otherwise set BOOTGAUGE_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The preStop sleep, then --drain-seconds, then time to flush.
      terminationGracePeriodSeconds: {{ add .Values.drainSeconds 40 }}
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        # Otherwise each start would open the private history to the group.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "bootgauge.selector" . | nindent 14 }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets: {{ toJson . }}
      {{- end }}
      {{- with .Values.nodeSelector }}
      nodeSelector: {{ toJson . }}
      {{- end }}
      {{- with .Values.tolerations }}
      tolerations: {{ toJson . }}
      {{- end }}
      containers:
        - name: bootgauge
          image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
          args: [serve, --no-csv]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: OTEL_RESOURCE_ATTRIBUTES
              value: service.instance.id=$(POD_NAME)
            - name: BOOTGAUGE_PROXY_TOKEN
              valueFrom:
                secretKeyRef: { name: {{ include "bootgauge.tokens" . }}, key: {{ .Values.tokens.proxyKey | quote }} }
            - name: BOOTGAUGE_METRICS_TOKEN
              valueFrom:
                secretKeyRef: { name: {{ include "bootgauge.tokens" . }}, key: {{ .Values.tokens.metricsKey | quote }} }
            {{- if .Values.tls.secretName }}
            - { name: BOOTGAUGE_TLS_CERT, value: /tls/tls.crt }
            - { name: BOOTGAUGE_TLS_KEY, value: /tls/tls.key }
            {{- end }}
            {{- range .Values.env }}
            - {{ toJson . }}
            {{- end }}
          envFrom:
            - configMapRef: { name: {{ include "bootgauge.name" . }}, optional: true }
          ports:
            - { name: proxy, containerPort: 8788 }
            - { name: metrics, containerPort: 9464 }
          startupProbe:
            {{ include "bootgauge.probe" (dict "root" . "path" "/healthz") }}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            {{ include "bootgauge.probe" (dict "root" . "path" "/readyz") }}
            timeoutSeconds: 5
          # Patient, because a restart interrupts every conversation on the replica.
          livenessProbe:
            {{ include "bootgauge.probe" (dict "root" . "path" "/healthz") }}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # New connections arrive until every node has heard that the pod is going.
            preStop:
              exec:
                command: [sleep, '10']
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: history, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
            {{- if .Values.tls.secretName }}
            - { name: tls, mountPath: /tls, readOnly: true }
            {{- end }}
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
        {{- with .Values.tls.secretName }}
        - name: tls
          secret: { secretName: {{ quote . }}, defaultMode: 288 } # 0440: the pod's group reads it
        {{- end }}
  {{- if not .Values.storage.enabled }}
        - name: history
          emptyDir: {}
  {{- else }}
  volumeClaimTemplates:
    - metadata:
        name: history
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: {{ .Values.storage.size | quote }} }
        {{- with .Values.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
  {{- end }}
