import { jobsOf } from '../../recovery-points/names.js';
import { CURRENT_WINDOW, mayBeGood } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import type { StoredSnapshot } from '../../repository/facts.js';
import type { PathNaming } from '../../repository/findings.js';
import { isDamage } from '../../repository/problem.js';
import { gradeAge, limitFor } from '../../settings/ages.js';
import { formatDuration, formatTime } from '../../util/duration.js';
import { groupBy } from '../../util/group-by.js';
import { auditFinding } from '../finding-ids.js';
import type { Survey } from '../gather/survey.js';
import type { AuditSettings } from '../options.js';

export const ASK_THE_CLUSTER =
  'Run es-snapshot-check against the cluster to see why, and make sure that it still writes to this location.';

/** With no age given, backups count as stopped after so many of their usual gaps. */
const GAPS_MISSED = 3;
const GAPS_CONSIDERED = 10;

type DatedSnapshot = StoredSnapshot & { readonly startedAt: number };

export function judgeAges({ snapshots }: Survey, settings: AuditSettings, naming: PathNaming, now: number): Finding[] {
  // One whose record is lost cannot be restored, so its time does not matter. One that we may not read could be the newest.
  const backups = snapshots.filter(
    (snapshot) => mayBeGood(snapshot) && !(snapshot.obstacle && isDamage(snapshot.obstacle.kind)),
  );
  if (!backups.every((snapshot): snapshot is DatedSnapshot => snapshot.startedAt !== undefined)) return [];
  const ofRepository = judgeNewest(backups, settings, naming, now);
  return ofRepository.length > 0 ? ofRepository : judgePolicies(backups, settings, now);
}

function started({ name, startedAt }: DatedSnapshot, now: number): string {
  return `${name}, started ${formatDuration(now - startedAt)} ago (${formatTime(startedAt)})`;
}

function judgeNewest(
  backups: readonly DatedSnapshot[],
  settings: AuditSettings,
  { location }: PathNaming,
  now: number,
): Finding[] {
  const [newest] = backups;
  const isGiven = (settings.warnAge ?? settings.critAge) !== undefined;
  if (!newest || (!isGiven && settings.snapshot.length > 0)) return [];
  const limits = isGiven ? settings : { warnAge: Math.max(CURRENT_WINDOW, GAPS_MISSED * usualGap(newest, backups)) };
  const severity = gradeAge(now - newest.startedAt, limits);
  if (severity === 'OK') return [];
  const limit = `${isGiven ? '' : `with no ${settings.optionName('warnAge')}, `}the limit is ${formatDuration(limitFor(severity, limits) ?? 0)}`;
  const message = `The newest good snapshot in ${location}, ${started(newest, now)}; ${limit}.`;
  return [
    auditFinding('restore_point_old', {
      severity,
      message,
      brief: `no backup for ${formatDuration(now - newest.startedAt)}`,
      nextStep: ASK_THE_CLUSTER,
    }),
  ];
}

/** The median, within the newest snapshot's job: several jobs that run together would make it minutes. */
function usualGap(newest: DatedSnapshot, backups: readonly DatedSnapshot[]): number {
  const jobOf = jobsOf(backups);
  const runs = backups.filter((snapshot) => jobOf(snapshot) === jobOf(newest));
  const times = (runs.length > 1 ? runs : backups).slice(0, GAPS_CONSIDERED + 1).map(({ startedAt }) => startedAt);
  const gaps = times.slice(1).map((time, position) => (times[position] ?? time) - time);
  return gaps.sort((a, b) => a - b)[Math.floor((gaps.length - 1) / 2)] ?? 0;
}

/** Only a notice, because storage does not show whether a policy has stopped, runs weekly or was retired. */
function judgePolicies(backups: readonly DatedSnapshot[], { warnAge, critAge }: AuditSettings, now: number): Finding[] {
  const limit = critAge ?? warnAge ?? Infinity;
  return [...groupBy(backups, ({ policy }) => policy)].flatMap(([policy, [newest]]) => {
    if (policy === undefined || now - newest.startedAt <= limit) return [];
    return auditFinding('policy_snapshot_old', {
      subject: policy,
      message: `The newest good snapshot of policy ${policy}, ${started(newest, now)}; the limit is ${formatDuration(limit)}.`,
      nextStep: `If the policy runs that rarely or was retired, mute this. If not: ${ASK_THE_CLUSTER}`,
    });
  });
}
