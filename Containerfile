# Run `npm ci` first: it builds dist/. See docs/containers.md.
ARG BASE=node:24-slim
FROM ${BASE}

# A new named volume takes its owner from this folder.
RUN install -d -o 1000 -g 1000 /var/lib/es-snapshot-check
COPY LICENSE dist/cli.mjs dist/cli.cdx.json /app/

# A number, because Kubernetes cannot tell that a name is not root.
USER 1000:1000
ENTRYPOINT ["node", "/app/cli.mjs"]
