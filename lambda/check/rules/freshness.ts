import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Finding } from '../../report/finding.js';
import { formatDuration, formatTime } from '../../util/duration.js';
import { lostSnapshots, type RepositoryAssessment } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { finding } from '../finding-ids.js';
import { checkAge } from './age.js';
import { namesOf } from './gaps.js';
import { hindered, notChecked, type Result, searchIncomplete } from './result.js';
import { ago, describeAttempt, nextStepAfter, policyOf, repositoryPath } from './wording.js';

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
  const { name, setAside, grade } = assessment;
  if (setAside) return [notChecked('freshness', `not a backup of this cluster: ${setAside}`, name)];
  const stuck = assessment.stuck.slice(0, 1).map((snapshot) => stuckSnapshot(name, snapshot, input.now));
  if (!grade) return [...whyUngraded(assessment, input), ...stuck];
  return [
    ...checkAge(assessment, input),
    ...checkAttempts(assessment, input),
    ...stuck,
    ...checkClock(assessment),
    ...checkAudit(assessment),
  ];
}

function whyUngraded(assessment: RepositoryAssessment, input: CheckInput): Result[] {
  const { facts, now } = input;
  const { name, contents, fault, failure } = assessment;
  if (fault || lostSnapshots(assessment).length > 0)
    return [notChecked('freshness', 'its snapshots cannot be read', name)];
  if (failure) return [];
  if (contents?.newest.certainty === 'unknown' || facts.policies?.ok !== false) {
    return [searchIncomplete('freshness', name, `how old the newest good snapshot in ${name} is`, input)];
  }
  const blind = blindFinding(facts.policies.failure, 'freshness', name);
  const good = contents?.newest.good;
  const seen = good
    ? `The newest good snapshot in ${name} started ${ago(good.startedAt, now)}`
    : `The snapshots in ${name} hold no data`;
  return [{ ...blind, message: `${seen}, and only its policy can tell whether that is as meant. ${blind.message}` }];
}

/** The repository's newest snapshot, or else the newest attempt at one of its indices, whatever ran after it. */
function checkAttempts(assessment: RepositoryAssessment, { indices = [] }: CheckInput): Finding[] {
  const { name: subject, contents, isLeftover } = assessment;
  const { good, laterAttempt } = contents?.newest ?? {};
  if (!good || isLeftover) return [];
  const affected = indices.filter(
    ({ failedAttempt, state }) => failedAttempt?.repository === subject && state !== 'unknown',
  );
  const [ofIndex] = affected
    .flatMap(({ failedAttempt }) => failedAttempt?.snapshot ?? [])
    .sort((a, b) => b.startedAt - a.startedAt);
  const describe = (attempt: Snapshot, which: string, more = ''): Omit<Finding, 'id' | 'check' | 'severity'> => {
    const policy = policyOf(assessment, attempt);
    const message = `The newest snapshot ${which}, ${attempt.name}, ${describeAttempt(attempt, policy)}.${more}`;
    return { subject, message, nextStep: nextStepAfter(attempt, subject, policy) };
  };
  if (laterAttempt && laterAttempt.state !== 'SUCCESS')
    return [finding('snapshot_incomplete', describe(laterAttempt, `in ${subject}`))];
  const own = affected.filter(({ failedAttempt }) => failedAttempt?.snapshot === ofIndex);
  const others = affected.filter((index) => !own.includes(index));
  const more = others.length > 0 ? ` The last attempt at ${namesOf(others)} did not succeed either.` : '';
  // With no policy to say otherwise, the cluster's state alone may be just what was wanted.
  const severity = policyOf(assessment, laterAttempt) ? 'WARNING' : 'NOTICE';
  return [
    ...(ofIndex ? [finding('snapshot_incomplete', describe(ofIndex, `of ${namesOf(own)}`, more))] : []),
    ...(laterAttempt ? [finding('snapshot_empty', { severity, ...describe(laterAttempt, `in ${subject}`) })] : []),
  ];
}

function checkClock({ name, contents, grade }: RepositoryAssessment): Finding[] {
  const snapshot = contents?.futureDated;
  if (!snapshot) return [];
  return [
    finding('snapshot_in_future', {
      severity: grade === 'OK' ? 'NOTICE' : 'WARNING',
      subject: name,
      message: `Snapshot ${snapshot.name} in ${name} does not count: it started in the future, at ${formatTime(snapshot.startedAt)}, so a clock is or was wrong.`,
      nextStep:
        'Check the clocks of the master nodes and of this watchdog. Retention goes by that time too, so delete the snapshot once there is a good one.',
    }),
  ];
}

function checkAudit({ name, contents }: RepositoryAssessment): Finding[] {
  const good = contents?.newest.good;
  if (!good || contents.undamaged === good) return [];
  const message = `The audit found the newest snapshot in ${name}, ${good.name}, damaged.`;
  return [
    finding('snapshot_failed_audit', {
      subject: name,
      message,
      nextStep: "See the audit's report for what can still be restored.",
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
