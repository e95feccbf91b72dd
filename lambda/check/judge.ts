import { blindFinding } from '../cluster/blind.js';
import type { Failure } from '../cluster/connection/connection.js';
import type { LastAudit } from '../recovery-points/audit-records.js';
import type { Finding } from '../report/finding.js';
import { applySettings, buildReport, type Report } from '../report/report.js';
import { formatTime } from '../util/duration.js';
import { namesIn } from '../util/phrases.js';
import { assess } from './assess/assess.js';
import type { CheckInput } from './assess/input.js';
import type { Facts } from './facts.js';
import { CHECKS, type CheckName } from './finding-ids.js';
import type { CheckSettings } from './options.js';
import { checkClusterState } from './rules/cluster-state.js';
import { checkCoverage } from './rules/coverage.js';
import { checkCredentials } from './rules/credentials.js';
import { checkFreshness } from './rules/freshness.js';
import { checkPolicies } from './rules/policies.js';
import { checkRepositories } from './rules/repositories.js';
import { isFinding, notChecked, type Result } from './rules/result.js';
import { checkRetention } from './rules/retention.js';
import { checkSetup } from './rules/setup.js';
import { checkSize } from './rules/size.js';
import { checkVerify } from './rules/verify.js';
import { ago } from './rules/wording.js';
import { summarize } from './summary.js';

const RULES: Readonly<Record<CheckName, (input: CheckInput) => Result[]>> = {
  repositories: checkRepositories,
  verify: checkVerify,
  policies: checkPolicies,
  freshness: checkFreshness,
  coverage: checkCoverage,
  'cluster-state': checkClusterState,
  size: checkSize,
  retention: checkRetention,
  setup: checkSetup,
  credentials: checkCredentials,
};

export interface CheckRun {
  readonly cluster: string;
  readonly now: number;
  readonly lastAudit?: LastAudit;
}

export function judge(facts: Facts, settings: CheckSettings, { cluster, now, lastAudit }: CheckRun): Report {
  const input: CheckInput = { facts, settings, now, ...assess(facts, settings, now) };
  const outage = outageOf(facts);
  const results = outage
    ? [
        withLastAudit(blindFinding(outage, 'repositories'), lastAudit, now),
        ...CHECKS.slice(1).map((check) => notChecked(check, 'the cluster could not be asked')),
      ]
    : CHECKS.flatMap((check) =>
        settings.skip.some((skipped) => skipped === check)
          ? [notChecked(check, `turned off with ${settings.optionName('skip')}`)]
          : RULES[check](input),
      );
  const findings = results.filter(isFinding);
  // Muting one missing privilege must not turn every later blindness into OK.
  const blinding = isBlind(input, findings) ? findings.filter(({ severity }) => severity === 'UNKNOWN') : [];
  // Nor may any mute pass a required index unseen.
  const aboutRequired = findings.filter(
    ({ check, severity }) => check === 'coverage' && severity === 'UNKNOWN' && settings.requireIndex.length > 0,
  );
  const mute = settings.mute.filter(
    ({ id, subject }) =>
      !blinding.some((finding) => finding.id === id && subject === undefined) &&
      !aboutRequired.some((finding) => finding.id === id && (subject ?? finding.subject) === finding.subject),
  );
  const notes = results.flatMap((result) => (isFinding(result) ? [] : result));
  const inForce = findings
    .map((finding) => applySettings(finding, { ...settings, mute }))
    .filter(({ muted }) => !muted);
  return buildReport(
    {
      job: 'check',
      cluster,
      at: now,
      checks: CHECKS,
      findings,
      notChecked: notes,
      subjects: {
        verify: namesIn(input.repositories),
        freshness: namesIn(input.repositories),
        ...(facts.sizes?.length && { size: facts.sizes.map(({ subject }) => subject) }),
      },
      blind: isBlind(input, inForce),
      ...summarize(input, inForce),
    },
    { ...settings, mute },
  );
}

/** Nothing at all could be seen, so one finding says it all. */
export function outageOf({ registered, policies, repositories }: Facts): Failure | undefined {
  const sawPolicies = policies?.ok && policies.value.policies.length > 0;
  return registered.ok || sawPolicies || repositories.length > 0 ? undefined : registered.failure;
}

function withLastAudit(finding: Finding, audit: LastAudit | undefined, now: number): Finding {
  if (!audit) return finding;
  const { auditedAt, restorePoint: point } = audit;
  const seen = point
    ? `a whole snapshot in ${point.repository}: ${point.snapshot}, started ${formatTime(point.startedAt)} (${ago(point.startedAt, now)})`
    : 'no whole snapshot';
  return { ...finding, message: `${finding.message} The storage audit of ${formatTime(auditedAt)} saw ${seen}.` };
}

/** Freshness could not be judged where it matters: a possible leftover beside a judged repository does not count. */
function isBlind({ facts, repositories }: CheckInput, findings: readonly Finding[]): boolean {
  const unknown = findings.filter(({ severity }) => severity === 'UNKNOWN');
  const judgedAny = repositories.some(
    ({ grade, setAside, isLeftover, repository }) =>
      grade && !setAside && !isLeftover && repository.provider !== 'amazon',
  );
  const isUnjudged = (name: string): boolean =>
    unknown.some(({ check, subject }) => check === 'freshness' && subject === name);
  if (!facts.registered.ok && !judgedAny) return unknown.length > 0;
  return repositories.some(({ name, isWanted }) => isUnjudged(name) && (isWanted || !judgedAny));
}
