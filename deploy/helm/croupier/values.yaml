# Build the image with `make image`, and push it where your nodes can pull it.
image:
  repository: croupier
  tag: dev
  pullPolicy: IfNotPresent
imagePullSecrets: []

coordinator:
  # 1, 3 or 5. To change it later, see docs/operating/operating.md.
  replicas: 3
  # A coordinator holds its running studies in memory, and sets Go's memory limit from this one.
  resources:
    requests: {cpu: 250m, memory: 512Mi}
    limits: {memory: 2Gi}
  persistence:
    size: 8Gi
    # Empty means the cluster's default.
    storageClass: ""
  extraArgs: []
  nodeSelector: {}
  tolerations: []

worker:
  replicas: 2
  # An image of your own, with the binary copied into it. Empty means the one above.
  image:
    repository: ""
    tag: ""
  # The binary's path in that image.
  command: /usr/local/bin/croupier
  # Lets whoever can submit a study run any program in a worker's pod.
  allowCommands: false
  # How long a worker that is told to stop may go on with the replications in progress.
  # Its pod's grace period is 15 seconds longer.
  drainSeconds: 300
  # A worker runs a thread for each CPU of its limit, rounded up.
  resources:
    requests: {cpu: "1", memory: 256Mi}
    limits: {cpu: "1", memory: 2Gi}
  # Room for the files of command studies.
  scratchSize: 2Gi
  extraArgs: []
  extraEnv: []
  nodeSelector: {}
  # Workers keep no state, so spot nodes suit them. These are the taints that GKE and AKS use.
  tolerations:
    - {key: cloud.google.com/gke-spot, operator: Exists, effect: NoSchedule}
    - {key: kubernetes.azure.com/scalesetpriority, operator: Equal, value: spot, effect: NoSchedule}
  # Needs KEDA, and a Prometheus that scrapes the coordinators.
  autoscaling:
    enabled: false
    prometheusAddress: ""
    minReplicas: 0
    maxReplicas: 50
    # The thread-seconds of remaining work that call for one worker.
    backlogSeconds: 300

security:
  # False turns off TLS and tokens: anyone who can reach the pods can then use them.
  enabled: true
  # A Secret with tls.crt, tls.key and ca.crt. Empty means one is generated, which lasts two years;
  # an upgrade in its second year renews it.
  existingTLSSecret: ""
  # A Secret with token and worker-token. Empty means one is generated, once.
  existingTokenSecret: ""
  # The names of those who may cancel or delete only their own studies. Each gets a token, and keeps
  # it while listed.
  users: []
  # In place of users, a Secret whose key users holds lines of a name and a token.
  existingUsersSecret: ""
  # Further names for a generated certificate.
  extraNames: []

networkPolicy:
  enabled: false
  # Who else may reach the coordinators, such as Prometheus: a list of NetworkPolicy peers.
  from: []

serviceMonitor:
  enabled: false
  interval: 15s
  labels: {}
