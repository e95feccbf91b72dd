import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { ROOT, scratchFolder } from '../../support/binary.js';
import { freeLoopbackUrl } from '../../support/cluster/loopback.js';
import { requester } from '../support/client.js';
import { distribution } from '../support/distributions.js';
import { launch } from '../support/launch.js';
import { inWorkspace } from '../support/workspace.js';
import type { ContainerRun } from './container-image.js';

export const MANIFESTS = join(ROOT, 'cli/integrations/kubernetes');

type Values = Record<string, string>;

export function readManifest(name: string) {
  return parseAllDocuments(readFileSync(join(MANIFESTS, name), 'utf8')).map((document) => document.toJS());
}

/** Does the kubelet's part for one run of a CronJob: volumes and variables. `claims` is a folder that outlasts the pod. */
export function createPod(manifest: string, secrets: Record<string, Values>, claims: string) {
  const [cronJob, claim] = readManifest(manifest);
  const { containers, initContainers, volumes } = cronJob.spec.jobTemplate.spec.template.spec;
  const own = scratchFolder();
  chmodSync(own, 0o755);

  function secret(name: string, optional: boolean): Values {
    if (!secrets[name] && !optional) throw new Error(`The pod cannot start without the Secret ${name}.`);
    return secrets[name] ?? {};
  }

  const folders: Values = {};
  for (const { name, secret: source, persistentVolumeClaim: claimed } of volumes) {
    if (claimed && claimed.claimName !== claim.metadata.name) throw new Error(`No claim ${claimed.claimName}.`);
    folders[name] = claimed ? join(claims, claimed.claimName) : join(own, name);
    mkdirSync(folders[name], { recursive: true });
    chmodSync(folders[name], source ? 0o755 : 0o777);
    const files = source ? secret(source.secretName, source.optional) : {};
    for (const [key, value] of Object.entries(files)) writeFileSync(join(folders[name], key), value);
  }

  /** The main container. `changes` are an operator's edits, and must include a loopback address for the cluster. */
  function main(changes: Values): ContainerRun {
    if (!(changes.ES_HOST ?? changes.ES_TARGET)) throw new Error("The manifest's own address is no server of ours.");
    const [{ command, args, envFrom, env: declared, volumeMounts }] = containers;
    const env = Object.assign({}, ...envFrom.map(({ secretRef }) => secret(secretRef.name, secretRef.optional)));
    for (const { name, value, valueFrom: { secretKeyRef: from = undefined } = {} } of declared) {
      const text = from
        ? secret(from.name, from.optional)[from.key]
        : value.replace(/\$\((\w+)\)/g, (whole, other) => env[other] ?? whole);
      if (text !== undefined) env[name] = text;
    }
    const mounts = volumeMounts.map(
      ({ name, mountPath, readOnly }) => `${folders[name]}:${mountPath}:${readOnly ? 'ro' : 'rw'}`,
    );
    return { command, args, env: { ...env, ...changes }, mounts };
  }

  /** The sidecar's own script, in a minimal build in place of its image. Like the kubelet, this waits for no answer. */
  async function startSidecar(repositoryRoot: string) {
    const [{ command, volumeMounts }] = initContainers;
    const [program, ...args] = command.map((word: string) =>
      volumeMounts.reduce((text, { name, mountPath }) => text.replaceAll(mountPath, folders[name]), word),
    );
    const { origin: url, port } = await freeLoopbackUrl();
    // The script must overrule the first two, as it must the image's own.
    const settings = {
      'xpack.security.enabled': true,
      'network.host': '127.0.0.2',
      'http.port': Number(port),
      'path.repo': repositoryRoot,
    };
    return inWorkspace('sidecar', async (workspace) => {
      onTestFinished(workspace.remove);
      // A node that never comes up is for the job to report.
      launch(distribution('es-8.19'), workspace, { settings, command: [program, args] }).catch(() => undefined);
      return { url, request: requester(url), stop: workspace.remove };
    });
  }

  return { main, startSidecar, folders };
}
