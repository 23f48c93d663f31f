{{- if .Values.networkPolicy.enabled }}
{{- $name := include "croupier.name" . -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "croupier.labels" (list . "coordinator") | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "croupier.selector" (list . "coordinator") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: grpc}, {port: http}]
      from:
        {{- range list "coordinator" "worker" }}
        - podSelector:
            matchLabels: {{- include "croupier.selector" (list $ .) | nindent 14 }}
        {{- end }}
        {{- with .Values.networkPolicy.from }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
---
# Nothing may reach a worker, and it may reach only the coordinators and DNS.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-worker
  labels: {{- include "croupier.labels" (list . "worker") | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "croupier.selector" (list . "worker") | nindent 6 }}
  policyTypes: [Ingress, Egress]
  egress:
    - ports: [{port: 7420}]
      to:
        - podSelector:
            matchLabels: {{- include "croupier.selector" (list . "coordinator") | nindent 14 }}
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
{{- end }}
