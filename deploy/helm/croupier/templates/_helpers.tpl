{{/*
At most 40 characters, to leave room in a StatefulSet's revision label. A name
that is cut ends in a hash, so that two releases never share it.
*/}}
{{- define "croupier.name" -}}
{{- if not (regexMatch "^[a-z][-a-z0-9]*$" .Release.Name) -}}
{{- fail (printf "the release name %q cannot name a Service: begin it with a letter, and use no dots" .Release.Name) -}}
{{- end -}}
{{- $name := ternary .Release.Name (printf "%s-croupier" .Release.Name) (contains "croupier" .Release.Name) -}}
{{- if gt (len $name) 40 -}}
{{- $name = printf "%s-%s" (trunc 33 $name | trimSuffix "-") (sha256sum $name | trunc 6) -}}
{{- end -}}
{{- $name -}}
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

{{- define "croupier.usersSecret" -}}
{{ .Values.security.existingUsersSecret | default (printf "%s-users" (include "croupier.name" .)) }}
{{- end }}

{{/* What both kinds of pod share. It takes a list of the context and the component's values. */}}
{{- define "croupier.pod" -}}
automountServiceAccountToken: false
# A Service's variables would begin with CROUPIER_, as flags do.
enableServiceLinks: false
terminationGracePeriodSeconds: {{ add 15 (int (last .).drainSeconds) }}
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
