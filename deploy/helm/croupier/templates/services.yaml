{{- $name := include "croupier.name" . }}
{{- $self := list . "coordinator" -}}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-peers
  labels:
    {{- include "croupier.labels" $self | nindent 4 }}
    croupier/service: peers
spec:
  clusterIP: None
  # Members must find each other before any can be ready.
  publishNotReadyAddresses: true
  selector: {{- include "croupier.selector" $self | nindent 4 }}
  ports:
    - {name: grpc, port: 7420, targetPort: grpc}
    - {name: http, port: 7421, targetPort: http}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "croupier.labels" $self | nindent 4 }}
spec:
  selector: {{- include "croupier.selector" $self | nindent 4 }}
  ports:
    - {name: grpc, port: 7420, targetPort: grpc}
    - {name: http, port: 7421, targetPort: http}
