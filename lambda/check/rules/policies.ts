import { blindFinding } from '../../cluster/blind.js';
import type { Policies, Policy } from '../../cluster/policies/policy.js';
import type { Finding } from '../../report/finding.js';
import { parseSchedule } from '../../schedule/parse.js';
import { formatTime, MINUTE } from '../../util/duration.js';
import { count, listNames, namesIn } from '../../util/phrases.js';
import { didYouMean } from '../../util/suggest.js';
import { type PolicyAssessment, ranOutOfReads } from '../assess/assessment.js';
import type { CheckInput } from '../assess/input.js';
import { takesSnapshots } from '../assess/scope.js';
import { MAX_COUNTED_RUNS, nextRun } from '../assess/timing.js';
import { finding } from '../finding-ids.js';
import { hindered, notChecked, type Result, searchIncomplete } from './result.js';
import { ago, describeAttempt, nextStepAfter, noteOn, takeSnapshotNow } from './wording.js';

/** OpenSearch moves a policy's trigger on within a tick or two, unless its scheduler is not running it. */
const STALE_TRIGGER = 10 * MINUTE;
/** How long after a run's end SLM may write its record. */
const RECORDING_DELAY = 5 * MINUTE;

/** Is each policy running on its own schedule, and succeeding? */
export function checkPolicies(input: CheckInput): Result[] {
  const outcome = input.facts.policies;
  if (!outcome) return [notChecked('policies', `turned off with ${input.settings.optionName('skipSlm')}`)];
  if (!outcome.ok) return [blindFinding(outcome.failure, 'policies'), hindered('policies', 'they could not be read')];
  if (input.policies.length === 0) return [noPolicies(outcome.value, input)];
  const { mode = 'RUNNING', stateFailure } = outcome.value;
  return [
    ...(mode === 'RUNNING' ? [] : [slmStopped(mode, input)]),
    ...(stateFailure ? [blindFinding(stateFailure, 'policies')] : []),
    ...input.policies.flatMap((assessment) => checkOne(assessment, input)),
  ];
}

function noPolicies({ engine, policies }: Policies, { settings: { slmPolicy, optionName } }: CheckInput): Finding {
  if (slmPolicy !== undefined) {
    const names = namesIn(policies);
    const known = names.length > 0 ? ` Its policies: ${listNames(names)}.${didYouMean(slmPolicy, names)}` : '';
    const nextStep = `Create the policy again, or correct the name given to ${optionName('slmPolicy')}.`;
    return finding('policy_missing', {
      subject: slmPolicy,
      message: `The cluster has no policy ${slmPolicy}.${known}`,
      nextStep,
    });
  }
  const situation = engine === 'none' ? 'This cluster has neither SLM nor Snapshot Management' : 'There is no policy';
  return finding('no_policies', {
    message: `${situation}, so snapshots are judged by age alone.`,
    nextStep: 'Nothing, if cron or the provider takes them.',
  });
}

function slmStopped(mode: string, { policies }: CheckInput): Finding {
  const message = `SLM is ${mode}, so ${listNames(policies.map(({ policy }) => policy.name))} will take no more snapshots.`;
  return finding('slm_stopped', { message, nextStep: 'POST /_slm/start' });
}

function checkOne(assessment: PolicyAssessment, input: CheckInput): Result[] {
  const { policy, newest } = assessment;
  const { name, requests } = policy;
  if (!takesSnapshots(policy))
    return [
      finding('policy_unscheduled', {
        subject: name,
        message: `Policy ${name} only deletes snapshots.`,
        nextStep: 'Nothing.',
      }),
    ];
  if (!policy.enabled) {
    const nextStep = `${requests.enable}, or delete the policy if it is no longer wanted.`;
    return [
      finding('policy_disabled', {
        subject: name,
        message: `Policy ${name} is disabled and takes no snapshots.`,
        nextStep,
      }),
    ];
  }
  const aboutSchedule = checkSchedule(policy, input.now);
  if (!newest) {
    const home = input.repositories.find((repository) => repository.name === policy.repository);
    const unexplained =
      home && ranOutOfReads(home)
        ? [searchIncomplete('policies', name, `when policy ${name} last succeeded`, input)]
        : [];
    return [...aboutSchedule, ...unexplained, hindered('policies', 'its snapshots could not be read', name)];
  }
  const isOnDemand = aboutSchedule.some(({ id }) => id === 'policy_unscheduled');
  const aboutRuns = checkRuns(assessment, input).filter(({ id }) => !isOnDemand || id === 'policy_last_run_failed');
  return [...aboutRuns, ...aboutSchedule];
}

function checkSchedule({ name, schedule: text, neverFires, requests }: Policy, now: number): Finding[] {
  if (!text) return [];
  const parsed = parseSchedule(text);
  const its = `The schedule "${text.expression}" of policy ${name}`;
  if ('problem' in parsed) {
    const nextStep = `Compare it with ${requests.inspect}, and rewrite it in a plainer form.`;
    return [
      finding('schedule_unreadable', {
        subject: name,
        message: `${its} cannot be read, so missed runs go unnoticed: ${parsed.problem}.`,
        nextStep,
      }),
    ];
  }
  const next = nextRun(parsed.schedule, now);
  if (next === undefined) {
    return [
      finding('policy_unscheduled', {
        subject: name,
        message: `${its} will not fire within a year.`,
        nextStep: 'Nothing, if it is meant to be run by hand.',
      }),
    ];
  }
  if (!neverFires) return [];
  const message = `${its} should fire at ${formatTime(next)}, but the server says that it never will.`;
  return [
    finding('policy_will_not_fire', {
      subject: name,
      message,
      nextStep: 'Rewrite the schedule; some versions cannot handle "W" after a day.',
    }),
  ];
}

/** The one thing most worth saying about its runs. */
function checkRuns(assessment: PolicyAssessment, { settings, now }: CheckInput): Finding[] {
  const { policy, newest, missed } = assessment;
  const { name } = policy;
  const good = newest?.good;
  const trouble = latestTrouble(assessment, now);
  const lastGood = good ? `its last good snapshot started ${ago(good.startedAt, now)}` : 'it has no good snapshot';
  const retry = `Look at ${policy.requests.inspect} and the master node's log, then run ${takeSnapshotNow(policy.repository, policy)}.`;
  const nextStep = trouble?.nextStep ?? retry;
  const runs = `${missed.length >= MAX_COUNTED_RUNS ? 'at least ' : ''}${count(missed.length, 'scheduled run')}`;
  const hasMissed = `Policy ${name} has missed ${runs} since ${formatTime(missed[0] ?? now)}; ${lastGood}.${trouble ? ` ${trouble.evidence}.` : ''}${noteOn(newest?.certainty)}`;
  if (missed.length >= settings.slmGrace)
    return [finding('policy_stalled', { subject: name, message: hasMissed, nextStep })];
  if (trouble?.isFailure) {
    return [
      finding('policy_last_run_failed', {
        subject: name,
        message: `The last run of policy ${name} failed; ${lastGood}. ${trouble.evidence}.`,
        nextStep,
      }),
    ];
  }
  if (missed.length > 0) return [finding('policy_run_missed', { subject: name, message: hasMissed, nextStep })];
  if (good) return [];
  const tryIt = `Wait for its first run, or try it now: ${takeSnapshotNow(policy.repository, policy)}.`;
  return [
    finding('policy_no_success_yet', {
      subject: name,
      message: `Policy ${name} has made no good snapshot yet.`,
      nextStep: tryIt,
    }),
  ];
}

interface Trouble {
  readonly isFailure: boolean;
  readonly evidence: string;
  readonly nextStep?: string;
}

/** The repository outranks the policy's record: a failure that a good snapshot followed is history. */
function latestTrouble({ policy, newest, missed }: PolicyAssessment, now: number): Trouble | undefined {
  const { good, laterAttempt: attempt } = newest ?? {};
  const { lastFailure: failure, triggerAt } = policy;
  const isRecordNewest =
    failure !== undefined &&
    !newest?.holdsRecordedFailure &&
    failure.at >
      Math.max(good?.endedAt ?? 0, attempt?.endedAt ?? 0) + (failure.isAboutEarlierRun ? RECORDING_DELAY : 0);
  if (isRecordNewest) return { isFailure: true, evidence: `It recorded ${ago(failure.at, now)}: ${failure.reason}` };
  if (attempt) {
    const evidence = `Snapshot ${attempt.name} ${describeAttempt(attempt, policy)}`;
    return { isFailure: true, evidence, nextStep: nextStepAfter(attempt, policy.repository, policy) };
  }
  if (missed.length === 0 || triggerAt === undefined || now - triggerAt < STALE_TRIGGER) return undefined;
  return {
    isFailure: false,
    evidence: `Its trigger has been due since ${formatTime(triggerAt)}: OpenSearch stops running policies, and records nothing, while the cluster is red`,
    nextStep:
      'Check GET /_cluster/health, and fix a red cluster with GET /_cluster/allocation/explain. Policies resume within 30 minutes.',
  };
}
