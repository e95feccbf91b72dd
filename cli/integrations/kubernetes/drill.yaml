# Restores a sample into a node that lives only for the job. It needs Kubernetes 1.29, and never calls your cluster.
# Change "prod", both images and the repository; docs/containers.md has the Secrets.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: es-snapshot-drill
spec:
  schedule: "30 4 * * 2"
  concurrencyPolicy: Forbid
  startingDeadlineSeconds: 21600
  failedJobsHistoryLimit: 3
  jobTemplate:
    spec:
      backoffLimit: 0
      # Above ES_WAIT_FOR_TARGET plus --give-up-after, so that the drill ends by itself and says why.
      activeDeadlineSeconds: 10800
      template:
        spec:
          restartPolicy: Never
          # Time for a stopped drill to delete its copies and notify.
          terminationGracePeriodSeconds: 120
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
          initContainers:
            # The drill starts only once this container runs, and only the drill can notify. So it has no startup
            # probe, and stays up when the node exits.
            - name: scratch-node
              image: elasticsearch:8.19.21
              restartPolicy: Always
              command:
                - bash
                - -c
                - |
                  run_node() {
                    for file in /mnt/keystore/*; do
                      [ ! -f "$file" ] || bin/elasticsearch-keystore add-file --force "${file##*/}" "$file" || return
                    done
                    # It has real data and no security, so it listens on loopback alone.
                    bin/elasticsearch -Enetwork.host=127.0.0.1 -Ediscovery.type=single-node \
                      -Expack.security.enabled=false -Expack.ml.enabled=false -Epath.data=/mnt/data
                  }
                  trap exit TERM
                  {
                    run_node 2>&1 | tee /mnt/report/log
                    errors=`grep -m 3 -E 'ERROR|Exception' /mnt/report/log || tail -n 3 /mnt/report/log`
                    echo "${errors:-it logged nothing}" > /mnt/report/exit
                    sleep infinity
                  } &
                  wait
              volumeMounts:
                - { name: keystore, mountPath: /mnt/keystore, readOnly: true }
                - { name: data, mountPath: /mnt/data }
                - { name: report, mountPath: /mnt/report }
              # The node takes half of the memory limit as its heap.
              resources:
                requests: { cpu: "1", memory: 4Gi, ephemeral-storage: 20Gi }
                limits: { cpu: "2", memory: 4Gi }
              # Its root stays writable, for the keystore and the logs.
              securityContext:
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
          containers:
            - name: drill
              image: example/es-snapshot-check:0.2.0
              args: [drill, --max-size, 5gb, --give-up-after, 2h, --state-file, /var/lib/es-snapshot-check/state.json]
              # Not the check's Secret: with one ping for both, the check would hide a drill that never runs.
              envFrom:
                - secretRef: { name: es-snapshot-drill-channels }
              env:
                - { name: CLUSTER_NAME, value: prod }
                - { name: ES_TARGET, value: "http://127.0.0.1:9200" }
                - { name: ES_REPO, value: backups }
                # As GET /_snapshot/backups shows it on the source. It is always registered read-only.
                - name: ES_TARGET_REGISTER
                  value: '{"type": "s3", "settings": {"bucket": "example-backups", "base_path": "prod"}}'
                - { name: ES_WAIT_FOR_TARGET, value: 10m }
                - { name: ES_TARGET_EXIT_FILE, value: /mnt/report/exit }
              volumeMounts:
                - { name: report, mountPath: /mnt/report, readOnly: true }
                - { name: state, mountPath: /var/lib/es-snapshot-check }
              resources:
                requests: { cpu: 100m, memory: 256Mi }
                limits: { cpu: "1", memory: 512Mi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
          volumes:
            # One key for each secure setting, as in ECK's secureSettings. Without it, the drill still starts and reports.
            - name: keystore
              secret: { secretName: es-snapshot-drill-keystore, optional: true }
            - name: data
              emptyDir: { sizeLimit: 20Gi }
            - name: report
              emptyDir: {}
            - name: state
              persistentVolumeClaim: { claimName: es-snapshot-drill-state }
---
# Remembers where the sample stopped, which restores failed, and what each channel was told.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: es-snapshot-drill-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 1Gi }
