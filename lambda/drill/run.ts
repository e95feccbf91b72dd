import * as v from 'valibot';
import type { Credentials } from '../cluster/connection/credentials.js';
import type { Finding } from '../report/finding.js';
import { buildReport, type Report } from '../report/report.js';
import { type StateStore, stateKey } from '../state/store.js';
import { resultOf, resultWithoutPlan } from './assess/result.js';
import { rotationAfter, withOpenFailures } from './assess/rotation.js';
import { describeResult } from './describe.js';
import { checkRepository, prepare } from './gather/prepare.js';
import type { DrillSettings } from './options.js';
import { type DrillResult, type Rotation, rotationShape } from './records.js';
import { setUpTarget } from './restore/new-target.js';
import { restoreCopies } from './restore/restore-copies.js';
import { checkRoom } from './restore/start.js';
import { sweep } from './restore/sweep.js';
import { type DrillContext, type Target, withTarget } from './target.js';

const storedRotationShape = v.object({ version: v.literal(1), ...rotationShape.entries });

/** One whole drill, now. A store serves to rotate the sample and to remember failures; cleaning up needs none. */
export function runDrill(settings: DrillSettings, context: DrillContext, secret?: Credentials): Promise<Report> {
  return withTarget(settings, context, secret, async (target) => {
    const cluster = settings.clusterName ?? target.connection.address;
    const result = await drillOnce(
      target,
      stateKey(cluster, `drill-rotation:${settings.repo}:${settings.slmPolicy ?? ''}`),
    );
    return buildReport(describeResult(result, settings, cluster, Date.now()), settings);
  });
}

async function drillOnce(target: Target, rotationKey: string): Promise<DrillResult> {
  const { settings, context } = target;
  const startedAt = Date.now();
  const rotation = await readRotation(context.store, rotationKey);
  const endWith = (findings: readonly Finding[]): DrillResult =>
    withOpenFailures(resultWithoutPlan(findings, startedAt, Date.now()), rotation, undefined, settings);
  const notSetUp = await setUpTarget(target);
  const obstacles = notSetUp ? [notSetUp] : await checkRepository(target);
  if (obstacles.length > 0) return endWith(obstacles);

  const leftovers = settings.dryRun ? [] : await sweep(target, []);
  const plan = await prepare(target, rotation, { canResume: false });
  if (Array.isArray(plan)) return endWith([...plan, ...leftovers]);
  if (settings.dryRun) return resultOf(plan, await checkRoom(target, plan.copies), Date.now());

  const result = await restoreCopies(target, plan, false);
  // The store reports its own failures; the copies must go regardless.
  await context.store
    ?.write(rotationKey, { version: 1, ...rotationAfter(rotation, plan, result, settings) })
    .catch(() => false);
  const findings = [...result.findings, ...(await sweep(target, [plan.lease.run]))];
  return withOpenFailures({ ...result, findings }, rotation, plan, settings);
}

async function readRotation(store: StateStore | undefined, key: string): Promise<Rotation> {
  const stored = await store?.read(key).catch(() => undefined);
  const parsed = v.safeParse(storedRotationShape, stored?.value);
  return parsed.success ? parsed.output : { suspects: [] };
}
