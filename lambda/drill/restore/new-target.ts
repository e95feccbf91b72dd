// A scratch node that was started for this drill alone.

import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { blindFinding, describeFailure } from '../../cluster/blind.js';
import { listRepositories } from '../../cluster/repositories.js';
import { askIfReady, registerReadOnly } from '../../cluster/restore/new-node.js';
import type { Finding } from '../../report/finding.js';
import { formatDuration, SECOND } from '../../util/duration.js';
import { oneLine, truncate } from '../../util/phrases.js';
import { readUpTo } from '../../util/read-file.js';
import { interrupted } from '../rules/copies.js';
import type { Target } from '../target.js';

const POLL_MS = SECOND / 2;
const MAX_ERROR_LENGTH = 800;

/** Waits for the target and gives it the repository, as far as the settings ask for that. A finding says why it failed. */
export async function setUpTarget(target: Target): Promise<Finding | undefined> {
  return (await waitUntilReady(target)) ?? register(target);
}

async function waitUntilReady({ connection, settings, context }: Target): Promise<Finding | undefined> {
  const { waitForTarget, targetExitFile, repo } = settings;
  if (waitForTarget === undefined) return undefined;
  const giveUpAt = Date.now() + waitForTarget;
  const stopped = context.signal ? [once(context.signal, 'abort').then(() => undefined)] : [];
  for (;;) {
    const health = await Promise.race([askIfReady(connection), ...stopped]);
    if (health === undefined) return interrupted(repo, 'the target was ready');
    if (health.ok) return undefined;
    const errors = lastErrorsIn(targetExitFile);
    if (errors) return neverCameUp(`exited while it started: ${errors}`);
    if (Date.now() >= giveUpAt) {
      return neverCameUp(`did not come up within ${formatDuration(waitForTarget)}: ${describeFailure(health.failure)}`);
    }
    context.onProgress?.(`Waiting for ${connection.address} to start`);
    await sleep(POLL_MS);
  }
}

function lastErrorsIn(file: string | undefined): string | undefined {
  try {
    return file && truncate(oneLine(readUpTo(file, MAX_ERROR_LENGTH + 1).toString()), MAX_ERROR_LENGTH);
  } catch {
    return undefined;
  }
}

function neverCameUp(what: string): Finding {
  return {
    id: 'cluster_unreachable',
    severity: 'UNKNOWN',
    check: 'target',
    message: `The target ${what}`,
    nextStep: "Read the target's own log. If it is only slow, raise --wait-for-target.",
  };
}

async function register({ connection, settings }: Target): Promise<Finding | undefined> {
  const { register: registration, repo } = settings;
  if (registration === undefined) return undefined;
  const existing = await listRepositories(connection);
  if (!existing.ok) return blindFinding(existing.failure, 'target');
  // A node with repositories is not new. It may be the source, whose backups would stop if theirs turned read-only.
  if (existing.value.length > 0) return undefined;
  const reply = await registerReadOnly(connection, repo, registration);
  if (reply.ok) return undefined;
  return {
    ...blindFinding(reply.failure, 'target', repo),
    message: `The target did not register ${repo}: ${reply.failure.cause}`,
    nextStep:
      "Check --register, the storage's credentials in the target's keystore, and the target's route to the storage.",
  };
}
