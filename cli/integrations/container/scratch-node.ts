import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { blindFinding, describeFailure } from '../../../lambda/cluster/blind.js';
import type { Connection } from '../../../lambda/cluster/connection/connection.js';
import { listRepositories, type Registration } from '../../../lambda/cluster/repositories.js';
import type { Finding } from '../../../lambda/report/finding.js';
import { formatDuration, SECOND } from '../../../lambda/util/duration.js';
import { oneLine, truncate } from '../../../lambda/util/phrases.js';
import { redact } from '../../../lambda/util/redact.js';
import type { ScratchSettings } from './scratch-options.js';

const POLL_MS = SECOND / 2;
const SECRET_SETTING = /key|secret|password|token/i;

/** Waits for the node and gives it the repository. A finding says why that failed. */
export async function prepareNode(
  connection: Connection,
  repo: string,
  settings: ScratchSettings,
): Promise<Finding | undefined> {
  return (await waitForNode(connection, settings)) ?? register(connection, repo, settings.repository);
}

async function waitForNode(connection: Connection, { wait, exitFile }: ScratchSettings): Promise<Finding | undefined> {
  const giveUpAt = Date.now() + wait;
  for (;;) {
    // A node answers before it has a master and a state, and is red until then.
    const query = { wait_for_status: 'yellow', timeout: '5s' };
    const health = await connection.ask({ path: ['_cluster', 'health'], query }, v.object({ status: v.string() }));
    if (health.ok) return undefined;
    const errors = exitFile === undefined ? '' : await readFile(exitFile, 'utf8').catch(() => '');
    if (errors !== '') return neverCameUp(`exited while it started: ${truncate(oneLine(errors).trim(), 800)}`);
    if (Date.now() >= giveUpAt) {
      return neverCameUp(`did not come up within ${formatDuration(wait)}: ${describeFailure(health.failure)}`);
    }
    await sleep(POLL_MS);
  }
}

function neverCameUp(what: string): Finding {
  return {
    id: 'cluster_unreachable',
    severity: 'UNKNOWN',
    check: 'target',
    message: `The scratch node ${what}`,
    nextStep: "Read the log of the pod's scratch-node container. If the node is only slow, raise SCRATCH_WAIT.",
  };
}

async function register(connection: Connection, repo: string, source: Registration): Promise<Finding | undefined> {
  const existing = await listRepositories(connection);
  if (!existing.ok) return blindFinding(existing.failure, 'target');
  // A node with repositories is not new. It may be the source, whose backups would stop if theirs turned read-only.
  if (existing.value.length > 0) return undefined;

  const body = { type: source.type, settings: { ...source.settings, readonly: true } };
  const reply = await connection.ask({ method: 'POST', path: ['_snapshot', repo], body }, v.object({}));
  if (reply.ok) return undefined;
  const secrets = Object.entries(source.settings).flatMap(([name, value]) =>
    SECRET_SETTING.test(name) ? String(value) : [],
  );
  return {
    ...blindFinding(reply.failure, 'target', repo),
    message: `The scratch node did not register ${repo}: ${redact(reply.failure.cause, secrets)}`,
    nextStep: "Check SCRATCH_REPOSITORY, the storage's credentials in the node's keystore, and the pod's route to it.",
  };
}
