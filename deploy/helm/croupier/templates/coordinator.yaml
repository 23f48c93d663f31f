{{- $name := include "croupier.name" . }}
{{- $self := list . "coordinator" }}
{{- $hasUsers := or .Values.security.users .Values.security.existingUsersSecret }}
{{- $scheme := ternary "HTTPS" "HTTP" .Values.security.enabled -}}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "croupier.labels" $self | nindent 4 }}
spec:
  serviceName: {{ $name }}-peers
  replicas: {{ .Values.coordinator.replicas }}
  # None is ready until a majority is up, so they must start together.
  podManagementPolicy: Parallel
  # Only a margin: with Parallel, a rollout may ignore it. The readiness probe is what keeps a majority.
  minReadySeconds: 15
  selector:
    matchLabels: {{- include "croupier.selector" $self | nindent 6 }}
  template:
    metadata:
      labels: {{- include "croupier.labels" $self | nindent 8 }}
    spec:
      {{- include "croupier.pod" (list . .Values.coordinator) | nindent 6 }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "croupier.selector" $self | nindent 14 }}
        {{- end }}
      containers:
        - name: coordinator
          image: {{ printf "%s:%s" .Values.image.repository .Values.image.tag | quote }}
          {{- include "croupier.container" (list . .Values.coordinator) | nindent 10 }}
          args:
            - coordinator
            - --listen=:7420
            - --http=:7421
            - --advertise=$(POD_NAME).{{ $name }}-peers:7420
            - --peers={{ include "croupier.members" . }}
            - --data=/data
            {{- if .Values.security.enabled }}
            - --tls-cert=/secrets/tls.crt
            - --tls-key=/secrets/tls.key
            - --tls-ca=/secrets/ca.crt
            - --token-file=/secrets/token
            - --worker-token-file=/secrets/worker-token
            {{- if $hasUsers }}
            - --users-file=/secrets/users
            {{- end }}
            {{- else }}
            - --insecure
            {{- end }}
            {{- range .Values.coordinator.extraArgs }}
            - {{ quote . }}
            {{- end }}
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
          ports:
            - {name: grpc, containerPort: 7420}
            - {name: http, containerPort: 7421}
          # Reading a large snapshot may take a while.
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 2
            failureThreshold: 150
          # It needs no majority, or the loss of one would restart the survivors.
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            timeoutSeconds: 5
          # Ready means a voter that has caught up with a leader, so a rollout waits for that.
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 3
            timeoutSeconds: 3
          volumeMounts:
            - {name: data, mountPath: /data}
            {{- if .Values.security.enabled }}
            - {name: secrets, mountPath: /secrets, readOnly: true}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # 0440
            sources:
              - secret: {name: {{ include "croupier.tlsSecret" . | quote }}}
              - secret: {name: {{ include "croupier.tokenSecret" . | quote }}}
              {{- if $hasUsers }}
              - secret:
                  name: {{ include "croupier.usersSecret" . | quote }}
                  items: [{key: users, path: users}]
              {{- end }}
            {{- end }}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.coordinator.persistence.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.coordinator.persistence.size }}}
{{- if gt (int .Values.coordinator.replicas) 1 }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "croupier.labels" $self | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "croupier.selector" $self | nindent 6 }}
{{- end }}
