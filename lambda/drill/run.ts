import type { Credentials } from '../cluster/connection/credentials.js';
import type { Finding } from '../report/finding.js';
import type { Report } from '../report/report.js';
import { declareItem } from '../state/item.js';
import { stateKey } from '../state/store.js';
import { resultOf, resultWithoutPlan } from './assess/result.js';
import { rotationAfter, withOpenFailures } from './assess/rotation.js';
import { describeResult } from './describe.js';
import { checkRepository, prepare } from './gather/prepare.js';
import type { DrillSettings } from './options.js';
import { type DrillResult, NO_ROTATION, rotationShape } from './records.js';
import { setUpTarget } from './restore/new-target.js';
import { restoreCopies } from './restore/restore-copies.js';
import { checkRoom } from './restore/start.js';
import { sweep } from './restore/sweep.js';
import { type DrillContext, type Target, withTarget } from './target.js';

const rotationItem = declareItem({
  version: 1,
  keyOf: ({ cluster, settings }: Target) =>
    stateKey(cluster, `drill-rotation:${settings.repo}:${settings.slmPolicy ?? ''}`),
  shape: rotationShape,
});

/** One whole drill, now. A store serves to rotate the sample and to remember failures; cleaning up needs none. */
export function runDrill(settings: DrillSettings, context: DrillContext, secret?: Credentials): Promise<Report> {
  return withTarget(settings, context, secret, async (target) => {
    const result = await drillOnce(target);
    const notChecked = [...result.notChecked, ...target.state.notChecked];
    return describeResult({ ...result, notChecked }, settings, target.cluster, Date.now());
  });
}

async function drillOnce(target: Target): Promise<DrillResult> {
  const { settings, state } = target;
  const startedAt = Date.now();
  const rotation = (await state.read(rotationItem(target))) ?? NO_ROTATION;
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
  await state.write(rotationItem(target), rotationAfter(rotation, plan, result, settings));
  const findings = [...result.findings, ...(await sweep(target, [plan.lease.run]))];
  return withOpenFailures({ ...result, findings }, rotation, plan, settings);
}
