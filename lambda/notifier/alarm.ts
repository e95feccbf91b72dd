import * as v from 'valibot';
import { alarmLink } from '../aws/console.js';
import { type Message, messageOf } from '../notify/message.js';
import type { Digest } from '../report/digest.js';
import { latestReportKey } from '../runtime/latest-report.js';
import { variable } from '../runtime/process.js';
import { formatTime, MINUTE, SECOND } from '../util/duration.js';

/** What CloudWatch publishes when an alarm changes its state. */
export const alarmShape = v.object({
  AlarmName: v.string(),
  AlarmDescription: v.nullish(v.string(), ''),
  NewStateValue: v.string(),
  OldStateValue: v.nullish(v.string(), ''),
  NewStateReason: v.nullish(v.string(), ''),
  StateChangeTime: v.nullish(v.string(), ''),
});

export type Alarm = v.InferOutput<typeof alarmShape>;

const CLUSTER_ALARM = /^es-snapshot-check\/([^/]+)\/(?:(audit|drill)-)?([^/]+)\/[^/]+\/[^/]+$/;
/** By alarm, whether a report shows its fault. The other alarms are about the watchdog, and no report is their cause. */
const SHOWS_FAULT: Readonly<Record<string, (report: Digest) => boolean>> = {
  critical: ({ label }) => label === 'CRITICAL',
  failed: ({ label }) => label === 'CRITICAL',
  blind: ({ blind }) => blind,
  overdue: ({ findings }) => findings.length > 0,
};
/** The run that opens an alarm has stored its report minutes before. An older one is from before the fault. */
const MAX_REPORT_AGE = 30 * MINUTE;
/** The lines of a description that hold a link. */
const LINK_LINE = /^(Dashboard|Runbook): (https?:\/\/\S+)$/;

export function changedAt({ StateChangeTime }: Alarm): number {
  return Date.parse(StateChangeTime) || Date.now();
}

/** Undefined for an alarm that belongs to no cluster. */
export function reportKeyOf({ AlarmName }: Alarm): string | undefined {
  const [, slug, job = 'check'] = CLUSTER_ALARM.exec(AlarmName) ?? [];
  return slug && latestReportKey(slug, job);
}

/** The alarm's own words, with the cause from the latest report wherever there is one that fits. */
export function describeAlarm(alarm: Alarm, report: Digest | undefined): Message {
  const own = inItsOwnWords(alarm);
  if (!report || alarm.NewStateValue !== 'ALARM') return own;
  const reported = messageOf(report, Date.now());
  const links = [...new Map([...own.links, ...reported.links])];
  const isFresh = changedAt(alarm) - report.timestamp * SECOND <= MAX_REPORT_AGE;
  const isCause = isFresh && SHOWS_FAULT[CLUSTER_ALARM.exec(alarm.AlarmName)?.[3] ?? '']?.(report);
  if (isCause) return { ...reported, status: 'CRITICAL', more: [...reported.more, `Alarm: ${alarm.AlarmName}`], links };
  const latest = `The latest report, of ${formatTime(report.timestamp * SECOND)}, was ${report.label}: ${reported.cause}`;
  return { ...own, lastGoodBackup: reported.lastGoodBackup, more: [latest, ...own.more], links };
}

function inItsOwnWords({ AlarmName, AlarmDescription, NewStateValue, NewStateReason }: Alarm): Message {
  const [, slug, job, id] = CLUSTER_ALARM.exec(AlarmName) ?? [];
  const name = slug ? `${slug}: alarm ${[job, id].filter(Boolean).join('-')}` : AlarmName;
  const lines = AlarmDescription.split('\n').filter(Boolean);
  const [description = NewStateReason, ...rest] = lines.filter((line) => !LINK_LINE.test(line));
  const links = [
    ['Alarm', alarmLink(variable('AWS_REGION') ?? '', AlarmName)] as const,
    ...lines.flatMap((line) =>
      [LINK_LINE.exec(line)].flatMap((match) => (match ? [[match[1] ?? '', match[2] ?? ''] as const] : [])),
    ),
  ];
  const source = slug ?? AlarmName;
  return NewStateValue === 'ALARM'
    ? {
        title: `${name} is open (ALARM)`,
        status: 'CRITICAL',
        source,
        cause: description.replace(`${slug}: `, ''),
        more: rest,
        links,
      }
    : {
        title: `${name} is resolved (OK)`,
        status: 'OK',
        source,
        cause: 'Any other alarm that is open stays open.',
        more: [],
        links,
      };
}
