import type { Finding, NotChecked } from '../../report/finding.js';
import { evidence, type PathNaming } from '../../repository/findings.js';
import { hinderedBy, type Safeguards, type Threat, type Unread } from '../../repository/storage/bucket.js';
import { TAG_RIGHT } from '../../repository/storage/s3/rights.js';
import type { Prospect, Strike } from '../../repository/survey/forecast.js';
import { DAY, formatDuration, formatTime } from '../../util/duration.js';
import { groupBy } from '../../util/group-by.js';
import { auditFinding } from '../finding-ids.js';
import type { BucketSurvey } from '../gather/bucket-survey.js';
import type { AuditSettings } from '../options.js';

const CRITICAL_WITHIN = 7 * DAY;

const KINDS = {
  lifecycle: { id: 'lifecycle_rule', title: 'Lifecycle rule' },
  tiering: { id: 'tiering_rule', title: 'Intelligent-Tiering rule' },
} as const;

const HARMS = { delete: 'deleted', archive: 'archived' } as const;

export function judgeBucket(bucket: BucketSurvey, settings: AuditSettings, naming: PathNaming, now: number): Finding[] {
  const byRule = groupBy(bucket.prospects.filter(reachesRepository), ({ threat }) => `${threat.kind} ${threat.rule}`);
  const findings = [...byRule.values()].flatMap((prospects) => {
    const dated = prospects.map((prospect) => ({ ...prospect, first: nextStrike(prospect, settings.readData) }));
    const [soonest] = dated.toSorted((a, b) => (a.first?.at ?? Number.MAX_VALUE) - (b.first?.at ?? Number.MAX_VALUE));
    return soonest ? ruleFinding(soonest, prospects, settings, naming, now) : [];
  });
  return [...findings, ...safeguardsFinding(bucket.safeguards)];
}

function reachesRepository({ threat, first, coversRepository }: Prospect): boolean {
  return first !== undefined || (coversRepository && threat.futureFiles !== 'spared');
}

/** A daily sample that reads every file in time keeps it out of an archive tier. */
function nextStrike({ threat: { idleMs = 0 }, first }: Prospect, readData: number): Strike | undefined {
  const isKeptWarm = (100 / readData) * DAY < idleMs;
  return first && first.at < Infinity && !isKeptWarm ? first : undefined;
}

function ruleFinding(
  { threat, first }: Prospect,
  all: readonly Prospect[],
  { optionName }: AuditSettings,
  naming: PathNaming,
  now: number,
): Finding {
  const { id, title } = KINDS[threat.kind];
  const fix =
    threat.kind === 'lifecycle'
      ? "Remove the rule, or limit it to other prefixes or to old versions. New snapshots reuse old files, so only the cluster's own retention may remove any."
      : `Remove the rule, or limit it to other prefixes. Then audit with ${optionName('readData')} 100, which finds what it has already archived.`;
  const rule = `${title} ${threat.rule} ${all.map((prospect) => prospect.threat.effect).join(' and ')}`;
  // A list of mutes is split at commas.
  const common = { subject: threat.rule.replaceAll(',', ''), nextStep: `${fix} To see it: ${threat.inspect}` };
  if (first) {
    return auditFinding(id, {
      ...common,
      severity: first.at - now <= CRITICAL_WITHIN ? 'CRITICAL' : 'WARNING',
      message: `${rule}. The first file that a restore needs ${describeStrike(threat, first, now)}: ${naming.describe(first.path)}.`,
      brief: `bucket rule ${threat.harm}s backups ${first.at > now ? `in ${formatDuration(first.at - now)}` : 'now'}`,
    });
  }
  return threat.futureFiles === 'by size'
    ? auditFinding(id, {
        ...common,
        severity: 'NOTICE',
        message: `${rule}, if they have a size that no file of these backups has now.`,
      })
    : auditFinding(id, {
        ...common,
        severity: 'WARNING',
        message: `${rule}, and reaches this repository. No file that a restore needs is due yet, but later ones can be.`,
        brief: `bucket rule will ${threat.harm} backups`,
      });
}

function describeStrike({ kind, harm }: Threat, { at }: Strike, now: number): string {
  const unlessRead = kind === 'tiering' ? ', unless something reads it' : '';
  return at > now
    ? `will be ${HARMS[harm]} on ${formatTime(at)}, in ${formatDuration(at - now)}${unlessRead}`
    : `has been due to be ${HARMS[harm]} since ${formatTime(at)}${unlessRead}`;
}

function safeguardsFinding({ versioning, objectLock }: Safeguards): Finding[] {
  const facts = [
    versioning === 'on' && 'Versioning is on, so a deleted file stays as an old version.',
    versioning !== undefined && versioning !== 'on' && `Versioning is ${versioning}.`,
    objectLock !== undefined && `Object Lock is ${objectLock}.`,
  ].filter(Boolean);
  if (facts.length === 0) return [];
  const nextStep = versioning === 'on' ? '' : 'With versioning on, a file that is deleted by mistake can be put back.';
  return [auditFinding('bucket_safeguards', { message: facts.join(' '), nextStep })];
}

export function bucketNotChecked({ unread, prospects }: BucketSurvey, naming: PathNaming): NotChecked[] {
  const onceForEachRule = new Map(
    prospects.flatMap(({ threat: { rule }, tagsUnread }) =>
      tagsUnread ? [[rule, aboutTags(rule, tagsUnread, naming)]] : [],
    ),
  );
  return [...unread, ...onceForEachRule.values()].map((note) => ({ check: 'bucket', ...note }));
}

function aboutTags(
  rule: string,
  { asked, of, problem }: NonNullable<Prospect['tagsUnread']>,
  naming: PathNaming,
): Unread {
  const subject = `rule ${rule}`;
  if (!problem) {
    return {
      subject,
      reason: `It goes by tags, which the first ${asked} files in line lack; the other ${of - asked} were not asked.`,
    };
  }
  const reason = `Rule ${rule} goes by tags, and those of ${evidence(problem, naming)}.`;
  return problem.kind === 'denied' ? { subject, reason: `${reason} Grant ${TAG_RIGHT}.` } : hinderedBy(reason);
}
