import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import type { Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Finding } from '../../report/finding.js';
import { formatDuration } from '../../util/duration.js';
import { lostSnapshots, type RepositoryStanding } from '../assess/assess.js';
import type { Case } from '../assess/input.js';
import { finding, hindered, notChecked, type Result } from './result.js';
import { ago, describeAttempt, mendAttempt, repositoryPath, takeSnapshotNow } from './wording.js';

/** More reads than this happen only in a scan of names that show no order. */
const LONG_SCAN = 50;

/** Does each repository hold a recent snapshot that could be restored? */
export function checkFreshness(subject: Case): Result[] {
  if (subject.repositories.length === 0) return [notChecked('freshness', 'no repository to judge')];
  return subject.repositories.flatMap((standing) => [...failedListing(standing), ...checkOne(standing, subject)]);
}

function failedListing({ name, failure, fault, grade, contents, setAside }: RepositoryStanding): Result[] {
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

function checkOne(standing: RepositoryStanding, subject: Case): Result[] {
  const { name, setAside, contents, grade, fault, failure } = standing;
  const { facts, now } = subject;
  if (setAside) return [notChecked('freshness', `not a backup of this cluster: ${setAside}`, name)];
  const stuck = standing.stuck.slice(-1).map((snapshot) => stuckSnapshot(name, snapshot, now));
  if (grade) return [...checkAge(standing, subject), ...checkLaterAttempt(standing), ...stuck];
  if (fault || lostSnapshots(standing).length > 0)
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

function policyOf({ policies }: RepositoryStanding, snapshot: Snapshot | undefined): Policy | undefined {
  return policies.find(({ name }) => name === snapshot?.policy);
}

function checkAge(standing: RepositoryStanding, { settings, now }: Case): Finding[] {
  const { name, contents, grade, limits, policies } = standing;
  if (grade === undefined || grade === 'OK') return [];
  const { good, laterAttempt: attempt } = contents?.newest ?? {};
  if (standing.isLeftover) {
    const state = good ? `its newest good snapshot started ${ago(good.startedAt, now)}` : 'it holds no good snapshot';
    const nextStep = `If it is no longer used, set it aside: register it with "readonly": true, remove it (DELETE ${repositoryPath(name)} keeps the files), or give --mute repository_leftover:${name}. If it should be fresh, name it with --repo.`;
    return [
      finding(
        'repository_leftover',
        'WARNING',
        name,
        `Repository ${name} looks like a leftover: no policy is known to write to it, and ${state}.`,
        nextStep,
      ),
    ];
  }
  const policy = policyOf(standing, attempt ?? good) ?? policies[0];
  const since = attempt
    ? ` The newest one, ${attempt.name}, ${describeAttempt(attempt, policyOf(standing, attempt))}.`
    : '';
  const findCause = policy ? `look at ${policy.requests.inspect}` : 'check the job that should take them';
  const takeOne =
    lostSnapshots(standing).length > 0
      ? 'Take a snapshot into a new repository'
      : `Take a snapshot now (${takeSnapshotNow(name, policy)})`;
  const nextStep = attempt ? mendAttempt(attempt, name, policyOf(standing, attempt)) : `${takeOne}, then ${findCause}.`;
  const whose = settings.slmPolicy === undefined ? '' : ` of policy ${settings.slmPolicy}`;
  if (!good)
    return [
      finding(
        'no_good_snapshot',
        'CRITICAL',
        name,
        `Repository ${name} holds no good snapshot${whose}.${since}`,
        nextStep,
      ),
    ];
  const [limit = 0, given] = grade === 'CRITICAL' ? [limits.crit, settings.critAge] : [limits.warn, settings.warnAge];
  const rule = `the limit is ${formatDuration(limit)}${limits.bySchedule && given === undefined ? ', going by its schedule' : ''}`;
  const message = `The newest good snapshot${whose} in ${name}, ${good.name}, started ${ago(good.startedAt, now)}; ${rule}.${since}`;
  return [finding('snapshot_too_old', grade, name, message, nextStep)];
}

function checkLaterAttempt(standing: RepositoryStanding): Finding[] {
  const { name, contents, isLeftover } = standing;
  const { good, laterAttempt: attempt } = contents?.newest ?? {};
  if (!attempt || !good || isLeftover) return [];
  const policy = policyOf(standing, attempt);
  const isEmpty = attempt.state === 'SUCCESS';
  // With no policy to say otherwise, the cluster's state alone may be just what was wanted.
  const severity = isEmpty && !policy ? 'NOTICE' : 'WARNING';
  const message = `The newest snapshot in ${name}, ${attempt.name}, ${describeAttempt(attempt, policy)}.`;
  return [
    finding(
      isEmpty ? 'snapshot_empty' : 'snapshot_incomplete',
      severity,
      name,
      message,
      mendAttempt(attempt, name, policy),
    ),
  ];
}

function stuckSnapshot(repository: string, { name, startedAt }: Snapshot, now: number): Finding {
  const path = repositoryPath(repository, name);
  const message = `Snapshot ${name} in ${repository} looks stuck: it has been running for ${formatDuration(now - startedAt)}.`;
  return finding(
    'snapshot_stuck',
    'WARNING',
    repository,
    message,
    `See whether GET ${path}/_status shows progress. If not, abort it with DELETE ${path} and take another.`,
  );
}
