import { lastAuditItem } from '../recovery-points/audit-records.js';
import type { NotChecked } from '../report/finding.js';
import { buildReport, type Report } from '../report/report.js';
import { catalogueFinding, NO_CATALOGUE } from '../repository/findings.js';
import { isDamage, problemOf } from '../repository/problem.js';
import type { BlobStore } from '../repository/storage/blob-store.js';
import { withStore } from '../repository/storage/open-store.js';
import { startVisit, type Visit } from '../repository/visit.js';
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
  const visit = await startVisit(store, settings, context);
  const { naming, cluster, state } = visit;
  const basics = { job: 'plan', cluster, checks: PLAN_CHECKS, repo: naming.location } as const;

  let facts: PlanFacts;
  try {
    facts = await gather(visit, settings);
  } catch (error) {
    const problem = problemOf(error, store.home);
    return buildReport({
      ...basics,
      at: Date.now(),
      findings: [catalogueFinding(problem, settings, naming)],
      notChecked: [{ check: 'files', reason: NO_CATALOGUE }],
      allClear: '',
      blind: !isDamage(problem.kind),
      details: { requests: [] },
    });
  }
  const at = Date.now();
  const arrangement = arrange(facts);
  const findings = judgePlan(facts, arrangement, settings, naming);
  const registration = store.registration(facts.placement.root, facts.placement.base);
  const place = { ...naming, repository: settings.repo, registration };
  const blind = findings.some(({ severity }) => severity === 'UNKNOWN');
  const presentation = presentPlan(facts, arrangement, settings, place, at);
  const aboutAudit = context.store ? await auditNotFound(visit) : [];
  const notChecked = [...(presentation.notChecked ?? []), ...aboutAudit, ...state.notChecked];
  return buildReport({ ...basics, ...presentation, at, findings, blind, notChecked });
}

async function auditNotFound({ state, cluster }: Visit): Promise<NotChecked[]> {
  if (await state.read(lastAuditItem(cluster))) return [];
  const reason = `The state file has no audit of ${cluster}; give the --cluster-name that the audit runs with.`;
  return [{ check: 'files', subject: 'files that an audit found corrupt', reason }];
}
