{{- /*
A listed user keeps the token that the Secret holds. One who is not listed loses it, even when
nobody is left, so that listing them again does not bring it back.
*/ -}}
{{- $security := .Values.security }}
{{- if and (not $security.enabled) (or $security.users $security.existingUsersSecret) }}
{{- fail "users need tokens: set security.enabled, or leave out security.users and security.existingUsersSecret" }}
{{- end }}
{{- if and $security.users $security.existingUsersSecret }}
{{- fail "give security.users or security.existingUsersSecret, not both" }}
{{- end }}
{{- if and $security.enabled (not $security.existingUsersSecret) }}
{{- $held := lookup "v1" "Secret" .Release.Namespace (include "croupier.usersSecret" .) }}
{{- /* One that was made by hand under this name is left alone. */}}
{{- if or $security.users (dig "metadata" "annotations" "croupier/generated" "" $held) }}
{{- $data := dict }}
{{- $seen := dict }}
{{- $lines := "# From security.users.\n" }}
{{- range $user := $security.users }}
{{- if hasKey $seen (lower $user) }}
{{- fail (printf "security.users names %s twice" $user) }}
{{- end }}
{{- $_ := set $seen (lower $user) true }}
{{- $key := printf "user-%s.token" $user }}
{{- $token := dig "data" $key "" $held | b64dec | trim | default (randAlphaNum 43) }}
{{- $_ = set $data $key (b64enc $token) }}
{{- $lines = printf "%s%s %s\n" $lines $user $token }}
{{- end }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "croupier.usersSecret" . }}
  labels: {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
  annotations: {helm.sh/resource-policy: keep, croupier/generated: "true"}
data: {{- toYaml (set $data "users" (b64enc $lines)) | nindent 2 }}
{{- end }}
{{- end }}
