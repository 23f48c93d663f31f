{{- /*
A Secret that exists is rendered as it is, so an upgrade changes no credential, with one exception:
the certificate is signed again by the same CA when it has under a year left, or its names change.
*/ -}}
{{- $name := include "croupier.name" . }}
{{- $security := .Values.security }}
{{- if and $security.enabled (not $security.existingTLSSecret) }}
{{- $inNamespace := printf "%s.%s" $name .Release.Namespace }}
{{- $names := list "localhost" $name $inNamespace (printf "%s.svc" $inNamespace) (printf "%s.svc.cluster.local" $inNamespace) }}
{{- range $i := until 5 }}
{{- $names = append $names (printf "%s-coordinator-%d.%s-peers" $name $i $name) }}
{{- end }}
{{- $names = concat $names $security.extraNames }}
{{- $held := lookup "v1" "Secret" .Release.Namespace (include "croupier.tlsSecret" .) }}
{{- $data := dig "data" dict $held }}
{{- $notes := pick (dig "metadata" "annotations" dict $held) "croupier/expires" "croupier/names" }}
{{- $ca := dig "data" dict (lookup "v1" "Secret" .Release.Namespace (printf "%s-ca" $name)) }}
{{- if not (or $ca $data) }}
{{- $new := genCA (printf "%s CA" $name) 3650 }}
{{- $ca = dict "ca.crt" (b64enc $new.Cert) "ca.key" (b64enc $new.Key) }}
{{- end }}
{{- /* A certificate from any other CA is left alone, since the pods trust that CA. */}}
{{- $ours := and $ca (eq (get $data "ca.crt") (get $ca "ca.crt")) }}
{{- $ending := lt (get $notes "croupier/expires") (dateInZone "2006-01-02" (dateModify "8760h" now) "UTC") }}
{{- if or (not $data) (and $ours (or $ending (ne (get $notes "croupier/names") (join "," $names)))) }}
{{- /* Apple's systems refuse a certificate of more than 825 days. */}}
{{- $days := 730 }}
{{- $signed := genSignedCert $name (list "127.0.0.1" "::1") $names $days (buildCustomCert (get $ca "ca.crt") (get $ca "ca.key")) }}
{{- $data = dict "ca.crt" (get $ca "ca.crt") "tls.crt" (b64enc $signed.Cert) "tls.key" (b64enc $signed.Key) }}
{{- $notes = dict "croupier/names" (join "," $names) "croupier/expires" (dateInZone "2006-01-02" (dateModify (printf "%dh" (mul $days 24)) now) "UTC") }}
{{- end }}
{{- with $ca }}
---
# No pod mounts this. Only an upgrade reads it, to renew the certificate.
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}-ca
  labels: {{- include "croupier.labels" (list $ "coordinator") | nindent 4 }}
  annotations: {helm.sh/resource-policy: keep}
data: {{- toYaml . | nindent 2 }}
{{- end }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "croupier.tlsSecret" . }}
  labels: {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
  annotations: {{- toYaml (set $notes "helm.sh/resource-policy" "keep") | nindent 4 }}
type: kubernetes.io/tls
data: {{- toYaml $data | nindent 2 }}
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
