import type { Snapshot } from '../cluster/snapshots/snapshot.js';
import { type Finding, worstStatus } from '../report/finding.js';
import { type Judgement, type Measurement, measured, type RestorePoint, type Table } from '../report/report.js';
import { formatDuration, toSeconds } from '../util/duration.js';
import { count } from '../util/phrases.js';
import { lostSnapshots, type PolicyAssessment, type RepositoryAssessment } from './assess/assessment.js';
import type { CheckInput } from './assess/input.js';
import { nextRun, readSchedule } from './assess/timing.js';
import { checkGauges as gauges } from './gauges.js';
import { summarizeProtection } from './protection.js';
import { missingRepositories } from './rules/repositories.js';
import { isVerified } from './rules/verify.js';
import { ago } from './rules/wording.js';

type Summary = Pick<
  Judgement,
  'allClear' | 'repo' | 'lastGoodBackup' | 'protection' | 'measurements' | 'tables' | 'details'
>;

/** The same in the JSON report, the tables and the metrics. A value that could not be measured is absent. */
interface RepositoryRow {
  readonly name: string;
  readonly type?: string;
  readonly setAside?: string;
  readonly verified?: boolean;
  readonly readable?: boolean;
  readonly successCount?: number;
  readonly latestSuccess?: string;
  readonly latestSuccessAgeSeconds?: number;
  readonly warnAgeSeconds?: number;
  readonly critAgeSeconds?: number;
}

interface PolicyRow {
  readonly name: string;
  readonly repository: string;
  readonly schedule?: string;
  readonly lastSuccess?: string;
  readonly lastSuccessAgeSeconds?: number;
  readonly missedRuns?: number;
  readonly running: boolean;
  readonly nextRunInSeconds?: number;
}

const NONE = -1;

/** What the check saw, as opposed to what it found wrong. */
export function summarize(input: CheckInput, findings: readonly Finding[]): Summary {
  const { facts, now } = input;
  const repositories: RepositoryRow[] = [
    ...input.repositories.map((assessment) => repositoryRow(assessment, input)),
    ...missingRepositories(input).map((name) => ({ name, readable: false, latestSuccessAgeSeconds: NONE })),
  ];
  const policies = input.policies.map((assessment) => policyRow(assessment, now));
  const lastGoodBackup = lastGoodBackupOf(input.repositories);
  const { protection, measurements, tables, details } = summarizeProtection(input);
  return {
    protection,
    allClear: allClear(input, lastGoodBackup),
    repo: input.settings.repo[0] ?? repositories.find(({ setAside }) => !setAside)?.name,
    lastGoodBackup,
    measurements: [
      ...measured(gauges.repositoryCount, facts.registered.ok ? facts.registered.value.length : undefined),
      ...repositories.flatMap(measureRepository),
      ...policies.flatMap((row) => measurePolicy(row, input.settings.slmGrace)),
      ...measurements,
    ],
    tables: [repositoryTable(repositories, findings), policyTable(policies, findings), ...tables].filter(
      ({ rows }) => rows.length > 0,
    ),
    details: {
      product: { family: facts.product.family, version: facts.product.version },
      repositories,
      policies,
      ...details,
    },
  };
}

function ageOf(snapshot: Snapshot | undefined, now: number): number | undefined {
  return snapshot ? toSeconds(now - snapshot.startedAt) : NONE;
}

function repositoryRow(assessment: RepositoryAssessment, { facts, now }: CheckInput): RepositoryRow {
  const { name, repository, setAside, contents, fault, failure, grade, limits } = assessment;
  const isDamaged = fault !== undefined || lostSnapshots(assessment).length > 0;
  const good = contents?.newest.good;
  const hasAge = !setAside && (grade !== undefined || isDamaged);
  return {
    name,
    type: repository.type,
    setAside,
    verified: isVerified(name, facts),
    readable: failure && !isDamaged ? undefined : !isDamaged,
    successCount: contents?.successCount,
    ...(hasAge && {
      latestSuccess: good?.name,
      latestSuccessAgeSeconds: ageOf(good, now),
      warnAgeSeconds: toSeconds(limits.warnAge),
      critAgeSeconds: toSeconds(limits.critAge),
    }),
  };
}

function policyRow({ policy, newest, missed, running }: PolicyAssessment, now: number): PolicyRow {
  const schedule = policy.enabled ? readSchedule(policy.schedule) : undefined;
  const next = policy.neverFires ? undefined : nextRun(schedule, now);
  return {
    name: policy.name,
    repository: policy.repository,
    schedule: policy.schedule?.expression,
    lastSuccess: newest?.good?.name,
    lastSuccessAgeSeconds: newest && ageOf(newest.good, now),
    missedRuns: newest && nextRun(schedule, now) !== undefined ? missed.length : undefined,
    running: running !== undefined,
    nextRunInSeconds: next && toSeconds(next - now),
  };
}

/** Never one that the audit found damaged, nor a fresh snapshot of other things beside a job that has stopped. */
function lastGoodBackupOf(repositories: readonly RepositoryAssessment[]): RestorePoint | undefined {
  const backups = repositories.filter(({ setAside }) => !setAside);
  const points = backups.flatMap(({ name, contents, staleData, repository }) => {
    const { undamaged } = contents ?? {};
    const found = staleData
      ? !staleData.isDamaged && staleData
      : undamaged && { ...undamaged, snapshot: undamaged.name };
    if (!found) return [];
    const point = { repository: name, snapshot: found.snapshot, startedAt: found.startedAt };
    return { point, isAmazons: repository.provider === 'amazon' };
  });
  // Amazon's own would be lost with the domain.
  return points.sort((a, b) => Number(a.isAmazons) - Number(b.isAmazons) || b.point.startedAt - a.point.startedAt)[0]
    ?.point;
}

function allClear({ facts, repositories, policies, now }: CheckInput, last: RestorePoint | undefined): string {
  const verified = repositories.filter(({ name }) => isVerified(name, facts)).length;
  const newest = last
    ? `The newest good snapshot, ${last.snapshot} in ${last.repository}, started ${ago(last.startedAt, now)}`
    : repositories.some(({ contents }) => contents?.newest.good)
      ? 'Snapshots are being taken, but the audit found them damaged'
      : 'Every finding is muted';
  const parts = [
    verified > 0 && `${count(verified, 'repository', 'repositories')} verified`,
    policies.length > 0 && `${count(policies.length, 'policy', 'policies')} checked`,
  ];
  return `${[newest, ...parts].filter(Boolean).join('; ')}.`;
}

function measureRepository(row: RepositoryRow): Measurement[] {
  const labels = { repo: row.name };
  const limits = { warn: row.warnAgeSeconds, crit: row.critAgeSeconds };
  return [
    ...measured(gauges.repositoryVerified, row.verified, { labels }),
    ...measured(gauges.repositoryReadable, row.readable, { labels }),
    ...measured(gauges.successCount, row.successCount, { labels }),
    ...measured(gauges.latestSuccessAge, row.latestSuccessAgeSeconds, { labels, ...limits }),
    ...measured(gauges.warnAge, row.warnAgeSeconds, { labels }),
    ...measured(gauges.critAge, row.critAgeSeconds, { labels }),
  ];
}

function measurePolicy(row: PolicyRow, grace: number): Measurement[] {
  const labels = { policy: row.name };
  return [
    ...measured(gauges.policyLastSuccessAge, row.lastSuccessAgeSeconds, { labels }),
    ...measured(gauges.policyMissedRuns, row.missedRuns, { labels }),
    ...measured(gauges.policyMissedRunsLimit, row.missedRuns === undefined ? undefined : grace, { labels }),
  ];
}

function describeAge(ageSeconds: number | undefined): string {
  if (ageSeconds === undefined) return 'unknown';
  return ageSeconds === NONE ? 'none' : `${formatDuration(ageSeconds * 1000)} ago`;
}

/** A repository and a policy may have the same name. */
function isAboutPolicy({ check, id }: Finding): boolean {
  return check === 'policies' || check === 'size' || id.startsWith('retention_');
}

function repositoryTable(rows: readonly RepositoryRow[], findings: readonly Finding[]): Table {
  return {
    columns: ['Repository', 'Storage', 'Snapshots', 'Last good backup'],
    rows: rows.map(({ name, setAside, verified, successCount, latestSuccessAgeSeconds }) => {
      const status = worstStatus(findings.filter((finding) => finding.subject === name && !isAboutPolicy(finding)));
      const storage = verified === undefined ? 'not checked' : verified ? 'verified' : 'failing';
      return {
        status: setAside && status === 'OK' ? undefined : status,
        cells: [name, storage, String(successCount ?? 'unknown'), setAside ?? describeAge(latestSuccessAgeSeconds)],
      };
    }),
  };
}

function policyTable(rows: readonly PolicyRow[], findings: readonly Finding[]): Table {
  const isStopped = findings.some(({ id }) => id === 'slm_stopped');
  return {
    columns: ['Policy', 'Repository', 'Last good backup', 'Next run'],
    rows: rows.map(({ name, repository, lastSuccessAgeSeconds, running, nextRunInSeconds }) => {
      const status = worstStatus(
        findings.filter((finding) => isAboutPolicy(finding) && (finding.subject ?? name) === name),
      );
      const next =
        nextRunInSeconds === undefined || isStopped ? 'never' : `in ${formatDuration(nextRunInSeconds * 1000)}`;
      return {
        status: lastSuccessAgeSeconds === undefined && status === 'OK' ? undefined : status,
        cells: [name, repository, describeAge(lastSuccessAgeSeconds), running ? 'running now' : next],
      };
    }),
  };
}
