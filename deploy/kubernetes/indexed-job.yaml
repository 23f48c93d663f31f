# A study in shards, with no coordinator. See docs/operating/slurm.md. It needs:
#   kubectl create configmap croupier-study --from-file=study.yaml
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: croupier-parts
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 1Gi}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: croupier-shards
spec:
  completionMode: Indexed
  completions: 4 # Keep equal to the N of --shard below.
  parallelism: 4
  # Counting failures by index keeps one shard from stopping the others.
  backoffLimitPerIndex: 3
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      # A failed point and a bad study would both happen again.
      - action: FailIndex
        onExitCodes: {containerName: shard, operator: In, values: [1, 2]}
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      # A Service named croupier would otherwise add CROUPIER_* variables, which are flags.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: shard
          image: croupier:dev
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          # The kubelet expands $(INDEX), so no shell is needed.
          args:
            - run
            - /work/study.yaml
            - --shard=$(INDEX)/4
            - --output=/data/part-$(INDEX).json
            # A missed target is an answer, which the merge reports; the shard has not failed.
            - --allow-not-met
          env:
            - name: INDEX
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
            - name: CROUPIER_THREADS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu}
          resources:
            limits: {cpu: "2", memory: 1Gi}
          volumeMounts:
            - {name: study, mountPath: /work, readOnly: true}
            - {name: parts, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: study
          configMap: {name: croupier-study}
        - name: parts
          persistentVolumeClaim: {claimName: croupier-parts}
        - name: tmp
          emptyDir: {}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: croupier-merge
spec:
  # One Job cannot wait for another: resume this one when the shards have ended.
  suspend: true
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      # A Service named croupier would otherwise add CROUPIER_* variables, which are flags.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: merge
          image: croupier:dev
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          args: [merge, /data, --output=/data/result.json]
          resources:
            limits: {cpu: "1", memory: 1Gi}
          volumeMounts:
            - {name: parts, mountPath: /data}
      volumes:
        - name: parts
          persistentVolumeClaim: {claimName: croupier-parts}
