# Rendered from deploy/helm/croupier by `make manifests`: change the chart, not this file.
# It holds no Secret. Make the two that it mounts, in any namespace, then apply it there:
#
#   croupier certs --dir certs croupier croupier-coordinator-0.croupier-peers \
#     croupier-coordinator-1.croupier-peers croupier-coordinator-2.croupier-peers
#   kubectl create secret generic croupier-tls --from-file=ca.crt=certs/ca.pem \
#     --from-file=tls.crt=certs/coordinator.pem --from-file=tls.key=certs/coordinator-key.pem
#   kubectl create secret generic croupier-tokens --from-file=certs/token --from-file=certs/worker-token
#   kubectl apply -f croupier.yaml
---
# Source: croupier/templates/coordinator.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: croupier-coordinator
  labels:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "dev"
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: croupier
      app.kubernetes.io/instance: "croupier"
      app.kubernetes.io/component: coordinator

---
# Source: croupier/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: croupier-peers
  labels:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "dev"
    croupier/service: peers
spec:
  clusterIP: None
  # Members must find each other before any can be ready.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7420, targetPort: grpc}
    - {name: http, port: 7421, targetPort: http}

---
# Source: croupier/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: croupier
  labels:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "dev"
spec:
  selector:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: grpc, port: 7420, targetPort: grpc}
    - {name: http, port: 7421, targetPort: http}

---
# Source: croupier/templates/worker.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: croupier-worker
  labels:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: worker
    app.kubernetes.io/version: "dev"
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: croupier
      app.kubernetes.io/instance: "croupier"
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: croupier
        app.kubernetes.io/instance: "croupier"
        app.kubernetes.io/component: worker
        app.kubernetes.io/version: "dev"
      annotations:
        # On SIGTERM a worker drains and hands in what it has, so its node may go.
        cluster-autoscaler.kubernetes.io/safe-to-evict: "true"
    spec:
      automountServiceAccountToken: false
      # A Service's variables would begin with CROUPIER_, as flags do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 315
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      tolerations:
        - effect: NoSchedule
          key: cloud.google.com/gke-spot
          operator: Exists
        - effect: NoSchedule
          key: kubernetes.azure.com/scalesetpriority
          operator: Equal
          value: spot
      containers:
        - name: worker
          image: "croupier:dev"
          imagePullPolicy: IfNotPresent
          resources:
            limits:
              cpu: "1"
              memory: 2Gi
            requests:
              cpu: "1"
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          command: ["/usr/local/bin/croupier"]
          args:
            - worker
            - --coordinator=croupier-coordinator-0.croupier-peers:7420,croupier-coordinator-1.croupier-peers:7420,croupier-coordinator-2.croupier-peers:7420
            - --tls-ca=/secrets/ca.crt
            - --token-file=/secrets/worker-token
          env:
            # Kubernetes rounds the limit up to whole CPUs.
            - name: CROUPIER_THREADS
              valueFrom: {resourceFieldRef: {resource: limits.cpu, divisor: "1"}}
            # A variable, not a flag, so that an image of an earlier release still starts.
            - name: CROUPIER_DRAIN
              value: 300s
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            - {name: secrets, mountPath: /secrets, readOnly: true}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 2Gi}
        - name: secrets
          projected:
            defaultMode: 288 # 0440
            sources:
              - secret:
                  name: "croupier-tls"
                  items: [{key: ca.crt, path: ca.crt}]
              - secret:
                  name: "croupier-tokens"
                  items: [{key: worker-token, path: worker-token}]

---
# Source: croupier/templates/coordinator.yaml
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: croupier-coordinator
  labels:
    app.kubernetes.io/name: croupier
    app.kubernetes.io/instance: "croupier"
    app.kubernetes.io/component: coordinator
    app.kubernetes.io/version: "dev"
spec:
  serviceName: croupier-peers
  replicas: 3
  # None is ready until a majority is up, so they must start together.
  podManagementPolicy: Parallel
  # Only a margin: with Parallel, a rollout may ignore it. The readiness probe is what keeps a majority.
  minReadySeconds: 15
  selector:
    matchLabels:
      app.kubernetes.io/name: croupier
      app.kubernetes.io/instance: "croupier"
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: croupier
        app.kubernetes.io/instance: "croupier"
        app.kubernetes.io/component: coordinator
        app.kubernetes.io/version: "dev"
    spec:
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
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: croupier
              app.kubernetes.io/instance: "croupier"
              app.kubernetes.io/component: coordinator
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: croupier
              app.kubernetes.io/instance: "croupier"
              app.kubernetes.io/component: coordinator
      containers:
        - name: coordinator
          image: "croupier:dev"
          imagePullPolicy: IfNotPresent
          resources:
            limits:
              memory: 2Gi
            requests:
              cpu: 250m
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          args:
            - coordinator
            - --listen=:7420
            - --http=:7421
            - --advertise=$(POD_NAME).croupier-peers:7420
            - --peers=croupier-coordinator-0.croupier-peers:7420,croupier-coordinator-1.croupier-peers:7420,croupier-coordinator-2.croupier-peers:7420
            - --data=/data
            - --tls-cert=/secrets/tls.crt
            - --tls-key=/secrets/tls.key
            - --tls-ca=/secrets/ca.crt
            - --token-file=/secrets/token
            - --worker-token-file=/secrets/worker-token
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
          ports:
            - {name: grpc, containerPort: 7420}
            - {name: http, containerPort: 7421}
          # Reading a large snapshot may take a while.
          startupProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 150
          # It needs no majority, or the loss of one would restart the survivors.
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            timeoutSeconds: 5
          # Ready means a voter that has caught up with a leader, so a rollout waits for that.
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: HTTPS}
            periodSeconds: 3
            timeoutSeconds: 3
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: secrets, mountPath: /secrets, readOnly: true}
      volumes:
        - name: secrets
          projected:
            defaultMode: 288 # 0440
            sources:
              - secret: {name: "croupier-tls"}
              - secret: {name: "croupier-tokens"}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 8Gi}
