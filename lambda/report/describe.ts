import { formatDuration, formatTime } from '../util/duration.js';
import { groupBy } from '../util/group-by.js';
import { listNames } from '../util/phrases.js';
import type { Finding } from './finding.js';
import type { Report } from './report.js';

/** What `--mute` takes. */
export function findingKey({ id, subject }: Pick<Finding, 'id' | 'subject'>): string {
  return subject === undefined ? id : `${id}:${subject}`;
}

export function severityLabel({ severity, muted }: Finding): string {
  return muted ? 'MUTED' : severity;
}

export function describeFinding(finding: Finding): string[] {
  const evidence = `[${severityLabel(finding)}] ${finding.message} (${findingKey(finding)})`;
  return finding.nextStep ? [evidence, `Next: ${finding.nextStep}`] : [evidence];
}

export function describeRestorePoint({ lastGoodBackup, at }: Pick<Report, 'lastGoodBackup' | 'at'>): string[] {
  if (!lastGoodBackup) return [];
  const { repository, snapshot, startedAt } = lastGoodBackup;
  return [
    `Last good backup: ${snapshot} in ${repository}, started ${formatTime(startedAt)} (${formatDuration(at - startedAt)} ago)`,
  ];
}

export function describeProtection({ protection }: Pick<Report, 'protection'>): string[] {
  return protection === undefined ? [] : [`Indices: ${protection}`];
}

/** One line for each reason, however many checks and subjects share it. */
export function describeNotChecked({ notChecked }: Pick<Report, 'notChecked'>): string[] {
  return [...groupBy(notChecked, ({ reason }) => reason)].map(([reason, notes]) => {
    const names = notes.map(({ check, subject }) => (subject === undefined ? check : `${check} [${subject}]`));
    return `Not checked: ${listNames(names, 10)} (${reason.replace(/\.$/, '')})`;
  });
}
