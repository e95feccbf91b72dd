import type { Policy, Retention } from '../../cluster/policies/policy.js';
import type { Finding } from '../../report/finding.js';
import { scheduledTimes } from '../../schedule/gaps.js';
import { DAY, formatDuration } from '../../util/duration.js';
import { count } from '../../util/phrases.js';
import type { RepositoryAssessment } from '../assess/assessment.js';
import { backupRepositories } from '../assess/current.js';
import type { CheckInput } from '../assess/input.js';
import { readSchedule } from '../assess/timing.js';
import { finding } from '../finding-ids.js';
import { notChecked, type Result } from './result.js';
import { checkHistory } from './vanished.js';
import { ago } from './wording.js';

/** SLM's retention runs once a day by default, and a name may give only the day. */
const MIN_GRACE = 3 * DAY;
const UNWIELDY_COUNT = 2000;

/** Are old snapshots being deleted, and are enough being kept? */
export function checkRetention(input: CheckInput): Result[] {
  const { settings, now } = input;
  const repositories = backupRepositories(input).filter(({ contents }) => contents);
  if (repositories.length === 0) return [notChecked('retention', 'no repository to judge')];
  return repositories.flatMap((assessment) => [
    ...checkHistory(assessment, input),
    ...checkMinimum(assessment, settings.minSnapshots),
    ...assessment.policies.flatMap((policy) => checkPolicy(policy, assessment, now)),
  ]);
}

function checkMinimum({ name, contents }: RepositoryAssessment, minimum = 0): Finding[] {
  if (!contents || contents.restorePoints >= minimum) return [];
  const message = `Repository ${name} holds ${count(contents.restorePoints, 'restore point')}, fewer than the ${minimum} required.`;
  return [
    finding('too_few_snapshots', {
      subject: name,
      message,
      nextStep: 'Raise "min_count" in the retention of its policy, or find what else deletes snapshots.',
    }),
  ];
}

function checkPolicy(policy: Policy, { name: repository, contents }: RepositoryAssessment, now: number): Result[] {
  const { name, retention, requests } = policy;
  const times = contents?.timesByPolicy.get(name);
  if (!retention) {
    const held = contents?.restorePoints ?? 0;
    // A policy that adds little to a large repository is not what made it so.
    if (held <= UNWIELDY_COUNT || (times && times.length < held / 10)) return [];
    const message = `Policy ${name} has no retention, and ${repository} has grown to ${held} snapshots, which slows the master.`;
    return [
      finding('retention_missing', {
        subject: name,
        message,
        nextStep: `Give it an age or a count at which to delete snapshots; ${requests.inspect} shows it.`,
      }),
    ];
  }
  if (!times) return [notChecked('retention', "its snapshots cannot be told from others' by name", name)];
  const grace = graceOf(retention, now);
  const excess =
    policy.enabled && now - policy.editedAt > grace
      ? (pastCount(policy, times.length, grace, now) ?? pastAge(retention, times, grace, now))
      : undefined;
  if (!excess) return [];
  const nextStep =
    policy.schedule?.dialect === 'slm'
      ? 'Look for failed deletions in GET /_slm/stats, then run POST /_slm/_execute_retention.'
      : `Look at "deletion" in ${requests.inspect}.`;
  return [
    finding('retention_overdue', {
      subject: name,
      message: `Retention of policy ${name} is not keeping up: ${excess}.`,
      nextStep,
    }),
  ];
}

function graceOf({ schedule: text }: Retention, now: number): number {
  const schedule = readSchedule(text);
  const [first = 0, second = 0] = schedule ? scheduledTimes(schedule, now, Infinity, 2) : [];
  return Math.max(MIN_GRACE, 2 * (second - first));
}

function pastCount(
  { retention, schedule: text }: Policy,
  held: number,
  grace: number,
  now: number,
): string | undefined {
  const maxCount = retention?.maxCount;
  if (maxCount === undefined || held <= maxCount) return undefined;
  const schedule = readSchedule(text);
  const takenMeanwhile = schedule ? scheduledTimes(schedule, now - grace, now, held).length : 0;
  return held > maxCount * 1.1 + takenMeanwhile + 2
    ? `it holds ${held} snapshots, and max_count is ${maxCount}`
    : undefined;
}

function pastAge(
  { expireAfterMs, minCount = 1 }: Retention,
  times: readonly (number | undefined)[],
  grace: number,
  now: number,
): string | undefined {
  if (expireAfterMs === undefined) return undefined;
  const known = times.filter((time) => time !== undefined).sort((a, b) => b - a);
  const overdue = known.slice(minCount).filter((time) => now - time > expireAfterMs + grace);
  // min_count holds expired ones back until the next snapshot and the next clean-up.
  if (overdue.length === 0 || known.length <= minCount + 2) return undefined;
  return `${count(overdue.length, 'snapshot')} outlived the limit of ${formatDuration(expireAfterMs)}, the oldest taken ${ago(overdue.at(-1) ?? now, now)}`;
}
