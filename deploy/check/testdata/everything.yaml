image: {repository: lab/croupier, tag: "1.0", pullPolicy: Always}
imagePullSecrets: [{name: pull}]
coordinator:
  replicas: 5
  persistence: {size: 20Gi, storageClass: fast}
  extraArgs: [--require-client-cert=false]
  nodeSelector: {pool: steady}
  tolerations: [{key: steady, operator: Exists}]
worker:
  image: {repository: lab/simulator, tag: "2"}
  allowCommands: true
  resources:
    limits: {cpu: 3500m}
  extraArgs: [--threads=2]
  extraEnv: [{name: OMP_NUM_THREADS, value: "1"}]
  nodeSelector: {pool: spot}
  autoscaling: {enabled: true, prometheusAddress: "http://prometheus.monitoring:9090"}
security:
  extraNames: [croupier.example.org]
networkPolicy:
  enabled: true
  from:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
serviceMonitor:
  enabled: true
  labels: {release: prometheus}
