{{- $name := include "croupier.name" . }}
{{- $self := list . "worker" }}
{{- $worker := .Values.worker }}
{{- /* An upgrade with --reuse-values has the first release's defaults, which lack this one. */}}
{{- $_ := set $worker "drainSeconds" (dig "drainSeconds" 300 $worker) -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}-worker
  labels: {{- include "croupier.labels" $self | nindent 4 }}
spec:
  {{- if not $worker.autoscaling.enabled }}
  replicas: {{ $worker.replicas }}
  {{- end }}
  selector:
    matchLabels: {{- include "croupier.selector" $self | nindent 6 }}
  template:
    metadata:
      labels: {{- include "croupier.labels" $self | nindent 8 }}
      annotations:
        # On SIGTERM a worker drains and hands in what it has, so its node may go.
        cluster-autoscaler.kubernetes.io/safe-to-evict: "true"
    spec:
      {{- include "croupier.pod" (list . $worker) | nindent 6 }}
      containers:
        - name: worker
          image: {{ printf "%s:%s" ($worker.image.repository | default .Values.image.repository) ($worker.image.tag | default .Values.image.tag) | quote }}
          {{- include "croupier.container" (list . $worker) | nindent 10 }}
          command: [{{ quote $worker.command }}]
          args:
            - worker
            - --coordinator={{ include "croupier.members" . }}
            {{- if .Values.security.enabled }}
            - --tls-ca=/secrets/ca.crt
            - --token-file=/secrets/worker-token
            {{- else }}
            - --insecure
            {{- end }}
            {{- if $worker.allowCommands }}
            - --allow-commands
            {{- end }}
            {{- range $worker.extraArgs }}
            - {{ quote . }}
            {{- end }}
          env:
            # Kubernetes rounds the limit up to whole CPUs.
            - name: CROUPIER_THREADS
              valueFrom: {resourceFieldRef: {resource: limits.cpu, divisor: "1"}}
            # A variable, not a flag, so that an image of an earlier release still starts.
            - name: CROUPIER_DRAIN
              value: {{ int $worker.drainSeconds }}s
            {{- with $worker.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            {{- if .Values.security.enabled }}
            - {name: secrets, mountPath: /secrets, readOnly: true}
            {{- end }}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: {{ $worker.scratchSize }}}
        {{- if .Values.security.enabled }}
        - name: secrets
          projected:
            defaultMode: 288 # 0440
            sources:
              - secret:
                  name: {{ include "croupier.tlsSecret" . | quote }}
                  items: [{key: ca.crt, path: ca.crt}]
              - secret:
                  name: {{ include "croupier.tokenSecret" . | quote }}
                  items: [{key: worker-token, path: worker-token}]
        {{- end }}
{{- with $worker.autoscaling }}
{{- if .enabled }}
{{- if gt (int .minReplicas) (int .maxReplicas) }}
{{- fail "worker.autoscaling.minReplicas is above maxReplicas" }}
{{- end }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-worker
  labels: {{- include "croupier.labels" $self | nindent 4 }}
spec:
  scaleTargetRef: {name: {{ $name }}-worker}
  minReplicaCount: {{ .minReplicas }}
  maxReplicaCount: {{ .maxReplicas }}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ required "worker.autoscaling needs a prometheusAddress" .prometheusAddress | quote }}
        query: max(croupier_backlog_seconds{namespace="{{ $.Release.Namespace }}",pod=~"{{ $name }}-coordinator-[0-9]+"})
        threshold: {{ int .backlogSeconds | quote }}
{{- end }}
{{- end }}
