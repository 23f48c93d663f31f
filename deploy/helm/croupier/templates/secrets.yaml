{{- /* A Secret that exists is rendered as it is, so an upgrade changes no credential. */ -}}
{{- $name := include "croupier.name" . }}
{{- $security := .Values.security }}
{{- if and $security.enabled (not $security.existingTLSSecret) }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "croupier.tlsSecret" . }}
  labels: {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
  annotations: {helm.sh/resource-policy: keep}
type: kubernetes.io/tls
data:
  {{- with lookup "v1" "Secret" .Release.Namespace (include "croupier.tlsSecret" .) }}
  {{- toYaml .data | nindent 2 }}
  {{- else }}
  {{- $inNamespace := printf "%s.%s" $name .Release.Namespace }}
  {{- $names := list "localhost" $name $inNamespace (printf "%s.svc" $inNamespace) (printf "%s.svc.cluster.local" $inNamespace) }}
  {{- range $i := until 5 }}
  {{- $names = append $names (printf "%s-coordinator-%d.%s-peers" $name $i $name) }}
  {{- end }}
  {{- $ca := genCA (printf "%s CA" $name) 3650 }}
  {{- $certificate := genSignedCert $name (list "127.0.0.1" "::1") (concat $names $security.extraNames) 3650 $ca }}
  ca.crt: {{ b64enc $ca.Cert }}
  tls.crt: {{ b64enc $certificate.Cert }}
  tls.key: {{ b64enc $certificate.Key }}
  {{- end }}
{{- end }}
{{- if and $security.enabled (not $security.existingTokenSecret) }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "croupier.tokenSecret" . }}
  labels: {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
  annotations: {helm.sh/resource-policy: keep}
data:
  {{- with lookup "v1" "Secret" .Release.Namespace (include "croupier.tokenSecret" .) }}
  {{- toYaml .data | nindent 2 }}
  {{- else }}
  token: {{ randAlphaNum 43 | b64enc }}
  worker-token: {{ randAlphaNum 43 | b64enc }}
  {{- end }}
{{- end }}
