{{/* Short enough for a StatefulSet's pods and their revision label. */}}
{{- define "croupier.name" -}}
{{- ternary .Release.Name (printf "%s-croupier" .Release.Name) (contains "croupier" .Release.Name) | trunc 40 | trimSuffix "-" -}}
{{- end }}

{{/* These take a list of the context and the component. */}}
{{- define "croupier.selector" -}}
app.kubernetes.io/name: croupier
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "croupier.labels" -}}
{{ include "croupier.selector" . }}
app.kubernetes.io/version: {{ (first .).Chart.AppVersion | quote }}
{{- end }}

{{/* Members are named without the namespace, so a backup of their volumes can move. */}}
{{- define "croupier.members" -}}
{{- $name := include "croupier.name" . -}}
{{- range $i := until (int .Values.coordinator.replicas) -}}
{{ if $i }},{{ end }}{{ $name }}-coordinator-{{ $i }}.{{ $name }}-peers:7420
{{- end -}}
{{- end }}

{{- define "croupier.tlsSecret" -}}
{{ .Values.security.existingTLSSecret | default (printf "%s-tls" (include "croupier.name" .)) }}
{{- end }}

{{- define "croupier.tokenSecret" -}}
{{ .Values.security.existingTokenSecret | default (printf "%s-tokens" (include "croupier.name" .)) }}
{{- end }}

{{/* What both kinds of pod share. It takes a list of the context and the component's values. */}}
{{- define "croupier.pod" -}}
automountServiceAccountToken: false
# A Service's variables would begin with CROUPIER_, as flags do.
enableServiceLinks: false
terminationGracePeriodSeconds: 15
securityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  seccompProfile: {type: RuntimeDefault}
{{- with (first .).Values.imagePullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with (last .).nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with (last .).tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "croupier.container" -}}
imagePullPolicy: {{ (first .).Values.image.pullPolicy }}
resources: {{- toYaml (last .).resources | nindent 2 }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}
