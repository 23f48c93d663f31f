{{- if .Values.serviceMonitor.enabled }}
{{- $name := include "croupier.name" . -}}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  labels:
    {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
    {{- with .Values.serviceMonitor.labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  selector:
    matchLabels:
      {{- include "croupier.selector" (list . "coordinator") | nindent 6 }}
      croupier/service: peers
  endpoints:
    - port: http
      interval: {{ quote .Values.serviceMonitor.interval }}
      {{- if .Values.security.enabled }}
      scheme: https
      # The workers' token can read metrics, and cannot manage studies.
      authorization:
        credentials: {name: {{ include "croupier.tokenSecret" . | quote }}, key: worker-token}
      tlsConfig:
        serverName: {{ $name }}-coordinator-0.{{ $name }}-peers
        ca:
          secret: {name: {{ include "croupier.tlsSecret" . | quote }}, key: ca.crt}
      {{- end }}
{{- end }}
