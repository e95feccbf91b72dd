import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Finding } from '../../report/finding.js';
import { limitFor } from '../../settings/ages.js';
import { formatDuration } from '../../util/duration.js';
import { lostSnapshots } from '../assess/assess.js';
import type { RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { hindered, notChecked, type Result } from './result.js';
import { ago, describeAttempt, nextStepAfter, repositoryPath, takeSnapshotNow } from './wording.js';

/** More reads than this happen only in a scan of names that show no order. */
const LONG_SCAN = 50;

/** Does each repository hold a recent snapshot that could be restored? */
export function checkFreshness(input: CheckInput): Result[] {
  if (input.repositories.length === 0) return [notChecked('freshness', 'no repository to judge')];
  return input.repositories.flatMap((assessment) => [...failedListing(assessment), ...checkOne(assessment, input)]);
}

function failedListing({ name, failure, fault, grade, contents, setAside }: RepositoryAssessment): Result[] {
  if (!failure || fault) return [];
  if (grade === 'OK' && isScanCutShort(failure, contents?.readCount)) return [];
  // With the age known, or of no interest, what remains unseen is a lesser matter.
  return [
    blindFinding(failure, grade || setAside ? 'repositories' : 'freshness', name),
    hindered('repositories', 'its listing failed', name),
  ];
}

/** One fresh snapshot proves freshness; the rest of the scan would only have sharpened the age. */
function isScanCutShort({ id }: Failure, readCount = 0): boolean {
  return id === 'request_timed_out' && readCount > LONG_SCAN;
}

function checkOne(assessment: RepositoryAssessment, input: CheckInput): Result[] {
  const { name, setAside, contents, grade, fault, failure } = assessment;
  const { facts, now } = input;
  if (setAside) return [notChecked('freshness', `not a backup of this cluster: ${setAside}`, name)];
  const stuck = assessment.stuck.slice(-1).map((snapshot) => stuckSnapshot(name, snapshot, now));
  if (grade) return [...checkAge(assessment, input), ...checkLaterAttempt(assessment), ...stuck];
  if (fault || lostSnapshots(assessment).length > 0)
    return [notChecked('freshness', 'its snapshots cannot be read', name)];
  if (failure || facts.policies?.ok !== false) return stuck;
  const blind = blindFinding(facts.policies.failure, 'freshness', name);
  const good = contents?.newest.good;
  const seen = good
    ? `The newest good snapshot in ${name} started ${ago(good.startedAt, now)}`
    : `The snapshots in ${name} hold no data`;
  return [
    { ...blind, message: `${seen}, and only its policy can tell whether that is as meant. ${blind.message}` },
    ...stuck,
  ];
}

function policyOf({ policies }: RepositoryAssessment, snapshot: Snapshot | undefined): Policy | undefined {
  return policies.find(({ name }) => name === snapshot?.policy);
}

function checkAge(assessment: RepositoryAssessment, { settings, now }: CheckInput): Finding[] {
  const { name, contents, grade, limits, policies } = assessment;
  if (grade === undefined || grade === 'OK') return [];
  const { good, laterAttempt: attempt } = contents?.newest ?? {};
  if (assessment.isLeftover) {
    const state = good ? `its newest good snapshot started ${ago(good.startedAt, now)}` : 'it holds no good snapshot';
    const nextStep = `If it is no longer used, set it aside: register it with "readonly": true, remove it (DELETE ${repositoryPath(name)} keeps the files), or give --mute repository_leftover:${name}. If it should be fresh, name it with --repo.`;
    return [
      finding('repository_leftover', {
        subject: name,
        message: `Repository ${name} looks like a leftover: no policy is known to write to it, and ${state}.`,
        nextStep,
      }),
    ];
  }
  const policy = policyOf(assessment, attempt ?? good) ?? policies[0];
  const since = attempt
    ? ` The newest one, ${attempt.name}, ${describeAttempt(attempt, policyOf(assessment, attempt))}.`
    : '';
  const findCause = policy ? `look at ${policy.requests.inspect}` : 'check the job that should take them';
  const takeOne =
    lostSnapshots(assessment).length > 0
      ? 'Take a snapshot into a new repository'
      : `Take a snapshot now (${takeSnapshotNow(name, policy)})`;
  const nextStep = attempt
    ? nextStepAfter(attempt, name, policyOf(assessment, attempt))
    : `${takeOne}, then ${findCause}.`;
  const whose = settings.slmPolicy === undefined ? '' : ` of policy ${settings.slmPolicy}`;
  if (!good)
    return [
      finding('no_good_snapshot', {
        subject: name,
        message: `Repository ${name} holds no good snapshot${whose}.${since}`,
        nextStep,
      }),
    ];
  const [limit = 0, given] = [limitFor(grade, limits), limitFor(grade, settings)];
  const rule = `the limit is ${formatDuration(limit)}${limits.bySchedule && given === undefined ? ', going by its schedule' : ''}`;
  const message = `The newest good snapshot${whose} in ${name}, ${good.name}, started ${ago(good.startedAt, now)}; ${rule}.${since}`;
  return [finding('snapshot_too_old', { severity: grade, subject: name, message, nextStep })];
}

function checkLaterAttempt(assessment: RepositoryAssessment): Finding[] {
  const { name, contents, isLeftover } = assessment;
  const { good, laterAttempt: attempt } = contents?.newest ?? {};
  if (!attempt || !good || isLeftover) return [];
  const policy = policyOf(assessment, attempt);
  const isEmpty = attempt.state === 'SUCCESS';
  // With no policy to say otherwise, the cluster's state alone may be just what was wanted.
  const severity = isEmpty && !policy ? 'NOTICE' : 'WARNING';
  const message = `The newest snapshot in ${name}, ${attempt.name}, ${describeAttempt(attempt, policy)}.`;
  return [
    finding(isEmpty ? 'snapshot_empty' : 'snapshot_incomplete', {
      severity,
      subject: name,
      message,
      nextStep: nextStepAfter(attempt, name, policy),
    }),
  ];
}

function stuckSnapshot(repository: string, { name, startedAt }: Snapshot, now: number): Finding {
  const path = repositoryPath(repository, name);
  const message = `Snapshot ${name} in ${repository} looks stuck: it has been running for ${formatDuration(now - startedAt)}.`;
  return finding('snapshot_stuck', {
    subject: repository,
    message,
    nextStep: `See whether GET ${path}/_status shows progress. If not, abort it with DELETE ${path} and take another.`,
  });
}
