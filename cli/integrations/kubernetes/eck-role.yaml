# The check's role, for spec.auth.roles of your Elasticsearch resource. It holds no credential, but ECK wants a Secret.
apiVersion: v1
kind: Secret
metadata:
  name: es-snapshot-check-role
stringData:
  roles.yml: |
    es-snapshot-check:
      cluster:
        - cluster:monitor/main
        - monitor_snapshot
        - read_slm
        - cluster:admin/slm/status
        - cluster:admin/repository/verify
      indices:
        - names: ["*"]
          privileges: [view_index_metadata]
