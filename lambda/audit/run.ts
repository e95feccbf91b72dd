import { buildReport, type Judgement, type Report } from '../report/report.js';
import { namingOf } from '../repository/findings.js';
import { problemOf } from '../repository/problem.js';
import { dailySample } from '../repository/sample.js';
import type { BlobStore } from '../repository/storage/blob-store.js';
import { withStore } from '../repository/storage/open-store.js';
import type { StorageSecret } from '../repository/storage/secret.js';
import { Storage } from '../repository/storage/storage.js';
import { Progress } from '../repository/survey/progress.js';
import type { RunContext } from '../runtime/context.js';
import { type Survey, surveyRepository } from './gather/survey.js';
import { judgeNoCatalogue, judgeSurvey } from './judge/judge.js';
import { AuditMemory } from './memory.js';
import type { AuditSettings } from './options.js';

/** Audits the repository at `settings.location`. Throws only a SettingsError. */
export function runAudit(settings: AuditSettings, context: RunContext, secret?: StorageSecret): Promise<Report> {
  return withStore({ ...settings, secret }, context, (store) => auditStore(store, settings, context));
}

/** The same for any store, which stays open. */
export async function auditStore(store: BlobStore, settings: AuditSettings, context: RunContext): Promise<Report> {
  const naming = namingOf(store);
  const storage = new Storage(store, settings, context.deadline, context.onWait);
  const memory = new AuditMemory(context, settings.clusterName ?? naming.location);
  const sample = dailySample(settings.readData, Date.now(), await memory.recallSuspects());

  let survey: Survey | undefined;
  let judgement: Judgement;
  try {
    survey = await surveyRepository(
      { storage, sample, progress: new Progress(context.onProgress), deadline: context.deadline },
      settings,
    );
    judgement = judgeSurvey(survey, settings, naming, Date.now());
  } catch (error) {
    judgement = judgeNoCatalogue(problemOf(error, store.home), settings, naming, Date.now());
  }

  const isFullPicture =
    !judgement.blind && settings.index.length === 0 && (settings.all || settings.snapshot.length === 0);
  if (survey) await memory.keepSuspects(survey.suspects, isFullPicture && !survey.sampleCutShort);
  if (survey) await memory.keepDamage(survey);
  if (isFullPicture) await memory.keepRestorePoint(judgement);
  const notChecked = [...(judgement.notChecked ?? []), ...memory.notes];
  const details = { ...judgement.details, traffic: storage.traffic };
  return buildReport({ ...judgement, notChecked, details }, settings);
}
