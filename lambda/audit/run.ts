import { lastAuditItem } from '../recovery-points/audit-records.js';
import { buildReport, type Report } from '../report/report.js';
import { problemOf } from '../repository/problem.js';
import type { BlobStore } from '../repository/storage/blob-store.js';
import { withStore } from '../repository/storage/open-store.js';
import type { StorageSecret } from '../repository/storage/secret.js';
import { startVisit } from '../repository/visit.js';
import type { RunContext } from '../runtime/context.js';
import { AUDIT_CHECKS } from './finding-ids.js';
import { type Survey, surveyRepository } from './gather/survey.js';
import { type AuditVerdict, judgeNoCatalogue, judgeSurvey } from './judge/judge.js';
import { keepSurvey } from './memory.js';
import type { AuditSettings } from './options.js';

/** Audits the repository at `settings.location`. Throws only a SettingsError. */
export function runAudit(settings: AuditSettings, context: RunContext, secret?: StorageSecret): Promise<Report> {
  return withStore({ ...settings, secret }, context, (store) => auditStore(store, settings, context));
}

/** The same for any store, which stays open. */
export async function auditStore(store: BlobStore, settings: AuditSettings, context: RunContext): Promise<Report> {
  const visit = await startVisit(store, settings, context);
  const { state, cluster, naming, storage } = visit;
  let survey: Survey | undefined;
  let verdict: AuditVerdict;
  try {
    survey = await surveyRepository(visit, settings);
    verdict = judgeSurvey(survey, settings, naming, Date.now());
  } catch (error) {
    verdict = judgeNoCatalogue(problemOf(error, store.home), settings, naming);
  }

  const at = Date.now();
  const isAskedAboutAll = settings.index.length === 0 && (settings.all || settings.snapshot.length === 0);
  const isFullPicture = isAskedAboutAll && !verdict.blind;
  if (survey) await keepSurvey(visit, survey, isFullPicture);
  // With no whole snapshot the record is emptied, or the check would go on quoting one that is now broken.
  if (isFullPicture) await state.write(lastAuditItem(cluster), { auditedAt: at, restorePoint: verdict.lastGoodBackup });
  const notChecked = [...verdict.notChecked, ...state.notChecked];
  const details = { ...verdict.details, traffic: storage.traffic };
  const run = { job: 'audit', cluster, at, checks: AUDIT_CHECKS, repo: naming.location } as const;
  return buildReport({ ...run, ...verdict, notChecked, details }, settings);
}
