# yaml-language-server: $schema=./watchdog.config.schema.json
#
# Copy this to watchdog.config.yaml, make it yours, and run `npx cdk deploy`. docs/deploy.md lists every key.
# No credential belongs in this file: `secret` and `notifySecret` name secrets in AWS Secrets Manager.

# Who hears about it. With neither of these, nobody is paged until you subscribe to the topics.
email: ops@example.com
# notifySecret: es-snapshot-check/notify   # PagerDuty, Slack or a webhook: see docs/notifications.md

# If your account asks for them.
# tags: { team: search }
# permissionsBoundary: DeveloperBoundary

# For every cluster that does not say otherwise.
defaults:
  interval: 15m
  # runbookUrl: https://wiki.example.com/backups

clusters:
  # All that a cluster needs.
  - name: prod
    host: https://search.example.com:9200
    secret: es-snapshot-check/prod
    # paused: true   # during maintenance: no runs and no pages

  # In a VPC, with hourly snapshots, a daily audit of the bucket and a weekly restore drill.
  # - name: orders
  #   host: https://orders.internal.example.com:9200
  #   secret: es-snapshot-check/orders
  #   subnets: [subnet-0123456789abcdef0, subnet-0123456789abcdef1]
  #   securityGroups: [sg-0123456789abcdef0]
  #   warnAge: 2h
  #   critAge: 4h
  #   requireIndex: ["orders-*"]
  #   audit:
  #     location: s3://example-backups/orders
  #   drill:
  #     target: https://scratch.internal.example.com:9200
  #     secret: es-snapshot-check/scratch
  #     repo: orders-backups
  #     query:
  #       - { index: "orders-*", query: "status:paid", minHits: 100 }

  # Amazon OpenSearch Service. The function signs its requests, so there is no secret.
  # - name: logs
  #   host: https://search-logs-abc123.us-east-1.es.amazonaws.com
  #   domain: arn:aws:es:us-east-1:123456789012:domain/logs
