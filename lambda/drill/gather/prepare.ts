import { randomBytes } from 'node:crypto';
import { blindFinding } from '../../cluster/blind.js';
import { listRepositories } from '../../cluster/repositories.js';
import { readRepositoryRoots } from '../../cluster/restore/cluster-settings.js';
import type { Finding } from '../../report/finding.js';
import { HOUR, MINUTE } from '../../util/duration.js';
import { thisProcess } from '../../util/holder.js';
import { planDrill } from '../assess/choose-copies.js';
import type { Lease } from '../ownership.js';
import type { PlannedDrill, Rotation } from '../records.js';
import { judgeRegistration } from '../rules/target.js';
import type { Target } from '../target.js';
import { findBackup } from './backup.js';

/** After the time limit: for counting and cleaning up, and for other machines' clocks. */
const LEASE_MARGIN_MS = 15 * MINUTE;
/** The hourly invocation that ends a drill may come that long after its time limit. */
const RESUMABLE_LEASE_MARGIN_MS = 2 * HOUR;

/** What forbids a drill on this target. */
export async function checkRepository({ connection, settings }: Target): Promise<Finding[]> {
  const repositories = await listRepositories(connection);
  if (!repositories.ok) return [blindFinding(repositories.failure, 'target')];
  const hasFolders = repositories.value.filter(({ folder }) => folder !== undefined).length > 1;
  return judgeRegistration(repositories.value, settings, hasFolders ? await readRepositoryRoots(connection) : []);
}

/** A plan, or the findings that say why there is none. It only reads. */
export async function prepare(
  target: Target,
  rotation: Rotation,
  { canResume }: { canResume: boolean },
): Promise<PlannedDrill | Finding[]> {
  const { settings } = target;
  const now = Date.now();
  const { value: backup, findings } = await findBackup(target, rotation);
  if (!backup) return [...findings];
  const run = randomBytes(6).toString('hex');
  const giveUpAt = now + settings.giveUpAfter;
  const lease: Lease = canResume
    ? { run, expiresAt: giveUpAt + RESUMABLE_LEASE_MARGIN_MS }
    : { run, expiresAt: giveUpAt + LEASE_MARGIN_MS, holder: thisProcess() };
  const plan = planDrill(backup, settings, { now, lease, rotation });
  return { ...plan, findings: [...findings, ...plan.findings] };
}
