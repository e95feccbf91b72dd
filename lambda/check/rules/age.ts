import type { Finding } from '../../report/finding.js';
import { limitFor } from '../../settings/ages.js';
import { formatDuration } from '../../util/duration.js';
import { lastBackupTime, lostSnapshots, type RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { plainLimits } from '../assess/timing.js';
import type { ActiveData } from '../facts.js';
import { finding } from '../finding-ids.js';
import {
  ago,
  describeAttempt,
  listIndexNames,
  nextStepAfter,
  noteOn,
  OWN_REPOSITORY,
  policyOf,
  repositoryPath,
  takeSnapshotNow,
} from './wording.js';

const AMAZON_STOPPED =
  "Amazon takes these itself, and stops while the cluster is red: check GET /_cluster/health, then ask AWS's support.";

/** Says why a repository's grade is not OK. */
export function checkAge(assessment: RepositoryAssessment, input: CheckInput): Finding[] {
  const { name: subject, contents, grade, limits, staleData } = assessment;
  const { settings, now } = input;
  if (grade === undefined || grade === 'OK') return [];
  if (assessment.isLeftover) return [leftover(assessment, input)];
  if (staleData) return [dataTooOld(staleData, assessment, input)];

  const { good, laterAttempt: attempt, certainty } = contents?.newest ?? {};
  const [running] = assessment.progressing;
  const whose = settings.slmPolicy === undefined ? '' : ` of policy ${settings.slmPolicy}`;
  const evidence = [
    attempt && ` The newest one, ${attempt.name}, ${describeAttempt(attempt, policyOf(assessment, attempt))}.`,
    running && ` Snapshot ${running.name} is running, and started ${ago(running.startedAt, now)}.`,
    noteOn(certainty),
  ].join('');
  const nextStep = nextStepFor(assessment, input);
  if (!good) {
    return [
      finding('no_good_snapshot', {
        subject,
        message: `Repository ${subject} holds no good snapshot${whose}.${evidence}`,
        nextStep,
      }),
    ];
  }
  const bySchedule = limits.bySchedule && limitFor(grade, settings) === undefined ? ', going by its schedule' : '';
  const limit = formatDuration(limitFor(grade, limits) ?? 0);
  const message = `The newest good snapshot${whose} in ${subject}, ${good.name}, started ${ago(good.startedAt, now)}; the limit is ${limit}${bySchedule}.${evidence}`;
  const where = input.repositories.length > 1 ? ` in ${subject}` : '';
  const brief = `no backup for ${formatDuration(now - good.startedAt)}${where}`;
  return [finding('snapshot_too_old', { severity: grade, subject, message, brief, nextStep })];
}

function nextStepFor(assessment: RepositoryAssessment, { settings }: CheckInput): string {
  const { name, repository, contents, policies, progressing } = assessment;
  const { good, laterAttempt: attempt } = contents?.newest ?? {};
  if (repository.provider === 'amazon') return `${AMAZON_STOPPED} ${OWN_REPOSITORY}`;
  if (attempt) return nextStepAfter(attempt, name, policyOf(assessment, attempt));
  if (progressing[0])
    return `Let the running snapshot finish; GET ${repositoryPath(name, progressing[0].name, '_status')} shows its progress.`;
  const policy = policyOf(assessment, good) ?? policies[0];
  const findCause = policy ? `look at ${policy.requests.inspect}` : 'check the job that should take them';
  const takeOne =
    lostSnapshots(assessment).length > 0
      ? 'Take a snapshot into a new repository'
      : `Take a snapshot now (${takeSnapshotNow(name, policy)})`;
  const rhythm =
    good && !policy
      ? ` If it is not meant to run daily, give ${settings.optionName('warnAge')} and ${settings.optionName('critAge')}.`
      : '';
  return `${takeOne}, then ${findCause}.${rhythm}`;
}

function dataTooOld(data: ActiveData, assessment: RepositoryAssessment, { settings, now }: CheckInput): Finding {
  const { name: subject } = assessment;
  const policy = policyOf(assessment, data);
  const limit = formatDuration(plainLimits(settings).critAge);
  return finding('snapshot_too_old', {
    severity: 'CRITICAL',
    subject,
    message: `The newest good snapshot of an active index (${listIndexNames(data.indices)}) in ${subject}, ${data.snapshot}, started ${ago(data.startedAt, now)}; the limit is ${limit}. Later snapshots hold only other things.${noteOn(data.certainty)}`,
    brief: `no backup of ${listIndexNames(data.indices)} for ${formatDuration(now - data.startedAt)}`,
    nextStep: `Take a snapshot of them now (${takeSnapshotNow(subject, undefined)}), then ${policy ? `look at ${policy.requests.inspect}` : 'check the job that should take them'}.`,
  });
}

/** Removing it is never advised: it may hold the only copy of an index that was deleted since. */
function leftover(assessment: RepositoryAssessment, { indices = [], facts, settings, now }: CheckInput): Finding {
  const { name: subject, repository } = assessment;
  const time = lastBackupTime(assessment);
  const state = time > 0 ? `its last backup started ${ago(time, now)}` : 'it holds no good snapshot';
  const mounted = new Set(facts.mounted?.find((own) => own.repository === subject)?.indices);
  const dependants = indices.filter(({ index, point }) => point?.repository === subject || mounted.has(index.name));
  const mute = `give ${settings.optionName('mute')} repository_leftover:${subject}`;
  const nextStep =
    dependants.length > 0
      ? `Keep it: it is what ${listIndexNames(dependants.map(({ index }) => index))} would be restored from. If nothing more is to be written there, ${mute}.`
      : `If it is no longer used, set it aside: register it with "readonly": true, or ${mute}. If it should be fresh, name it with ${settings.optionName('repo')}, and give ages that suit its rhythm.`;
  return finding('repository_leftover', {
    subject,
    message: `Repository ${subject} looks like a leftover: no policy is known to write to it, and ${state}.`,
    nextStep: repository.provider === 'amazon' ? `${AMAZON_STOPPED} To accept it, ${mute}.` : nextStep,
  });
}
