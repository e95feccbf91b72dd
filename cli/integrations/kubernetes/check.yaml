# Checks the ECK cluster named prod, from its namespace. Change "prod" and the image; docs/containers.md has the Secrets.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: es-snapshot-check
spec:
  schedule: "*/15 * * * *"
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 300
  failedJobsHistoryLimit: 3
  jobTemplate:
    spec:
      # Any verdict but OK fails the job. A retry would count as a further blind run, and page early.
      backoffLimit: 0
      # Also ends a pod that never starts, which would hold up every later run.
      activeDeadlineSeconds: 300
      template:
        spec:
          restartPolicy: Never
          # A Service named es would otherwise set ES_PORT and the like.
          enableServiceLinks: false
          automountServiceAccountToken: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            fsGroup: 1000
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: check
              image: example/es-snapshot-check:0.2.0
              args: [check, --state-file, /var/lib/es-snapshot-check/state.json]
              envFrom:
                - secretRef: { name: es-snapshot-check-channels }
              # The login and the CA are optional so that the check still starts, and tells you, when they are gone.
              env:
                - { name: CLUSTER_NAME, value: prod }
                - { name: ES_HOST, value: "https://prod-es-http:9200" }
                - { name: ES_CA_CERT, value: /etc/es-snapshot-check/certs/ca.crt }
                - name: CHECK_USERNAME
                  valueFrom:
                    secretKeyRef: { name: es-snapshot-check-user, key: username, optional: true }
                - name: CHECK_PASSWORD
                  valueFrom:
                    secretKeyRef: { name: es-snapshot-check-user, key: password, optional: true }
                - { name: ES_USER, value: "$(CHECK_USERNAME):$(CHECK_PASSWORD)" }
              volumeMounts:
                - { name: certs, mountPath: /etc/es-snapshot-check/certs, readOnly: true }
                - { name: state, mountPath: /var/lib/es-snapshot-check }
              resources:
                requests: { cpu: 100m, memory: 256Mi }
                limits: { cpu: "1", memory: 512Mi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
          volumes:
            - name: certs
              secret: { secretName: prod-es-http-certs-public, optional: true }
            - name: state
              persistentVolumeClaim: { claimName: es-snapshot-check-state }
---
# Remembers what each channel was told, so that an incident is sent once.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: es-snapshot-check-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 1Gi }
