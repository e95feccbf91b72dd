import { AuditMemory } from '../audit/memory.js';
import { readLastAudit } from '../recovery-points/last-audit.js';
import type { NotChecked } from '../report/finding.js';
import { buildReport, type Report } from '../report/report.js';
import { catalogueFinding, namingOf } from '../repository/findings.js';
import { isDamage, problemOf } from '../repository/problem.js';
import { dailySample } from '../repository/sample.js';
import type { BlobStore } from '../repository/storage/blob-store.js';
import { withStore } from '../repository/storage/open-store.js';
import { Storage } from '../repository/storage/storage.js';
import { Progress } from '../repository/survey/progress.js';
import type { RunContext } from '../runtime/context.js';
import { arrange } from './arrange.js';
import { PLAN_CHECKS } from './finding-ids.js';
import { gather, type PlanFacts } from './gather.js';
import { judgePlan } from './judge.js';
import type { PlanSettings } from './options.js';
import { presentPlan } from './present.js';

/** Plans the way back from the repository at `settings.location`. Throws only a SettingsError. */
export function runPlan(settings: PlanSettings, context: RunContext): Promise<Report> {
  return withStore(settings, context, (store) => planFromStore(store, settings, context));
}

/** The same for any store, which stays open. */
export async function planFromStore(store: BlobStore, settings: PlanSettings, context: RunContext): Promise<Report> {
  const naming = namingOf(store);
  const cluster = settings.clusterName ?? naming.location;
  const basics = { job: 'plan', cluster, checks: PLAN_CHECKS, repo: naming.location } as const;
  const { deadline, onProgress } = context;
  // Files that an audit found corrupt are read again, so that the plan does not rest on one.
  const sample = dailySample(settings.readData, Date.now(), await new AuditMemory(context, cluster).recallSuspects());

  let facts: PlanFacts;
  try {
    facts = await gather(
      {
        storage: new Storage(store, settings, deadline, context.onWait),
        sample,
        progress: new Progress(onProgress),
        deadline,
      },
      settings,
    );
  } catch (error) {
    const problem = problemOf(error, store.home);
    const findings = [catalogueFinding(problem, naming)];
    const notChecked = [{ check: 'files', reason: 'There is no catalogue to follow.' }];
    return buildReport({
      ...basics,
      at: Date.now(),
      findings,
      notChecked,
      allClear: '',
      blind: !isDamage(problem.kind),
      details: { requests: [] },
    });
  }
  const at = Date.now();
  const arrangement = arrange(facts);
  const findings = judgePlan(facts, arrangement, settings, naming);
  const place = {
    ...naming,
    repository: settings.repo,
    registration: store.registration(facts.placement.root, facts.placement.base),
  };
  const blind = findings.some(({ severity }) => severity === 'UNKNOWN');
  const { notChecked = [], ...presentation } = presentPlan(facts, arrangement, settings, place, at);
  return buildReport({
    ...basics,
    ...presentation,
    at,
    findings,
    blind,
    notChecked: [...notChecked, ...(await auditNotFound(context, cluster))],
  });
}

async function auditNotFound({ store }: RunContext, cluster: string): Promise<NotChecked[]> {
  if (!store || (await readLastAudit(store, cluster).catch(() => undefined))) return [];
  const reason = `The state file has no audit of ${cluster}; give the --cluster-name that the audit runs with.`;
  return [{ check: 'files', subject: 'files that an audit found corrupt', reason }];
}
