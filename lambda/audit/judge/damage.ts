import type { Finding } from '../../report/finding.js';
import { formatTime } from '../../util/duration.js';
import { count, listNames } from '../../util/phrases.js';
import type { Issue, Snapshot, Survey } from '../facts.js';
import { auditFinding } from '../finding-ids.js';
import { type Damage, isDamage } from '../problem.js';
import { isDamaged, isWhole, mayBeGood } from '../selection.js';
import { evidence, type Naming } from './finding.js';

/** Beyond this many findings of one kind, the rest share one. */
const MAX_FINDINGS_OF_A_KIND = 20;

const NEW_REPOSITORY =
  'Later snapshots can go on relying on a lost file, so if it cannot be put back, take a snapshot into a new repository.';

const DAMAGE_WORDING = {
  missing: {
    id: 'file_missing',
    nextStep: `Stop whatever deletes files here, such as a lifecycle rule, and put them back from an earlier version or a copy. ${NEW_REPOSITORY}`,
  },
  wrong_size: {
    id: 'file_wrong_size',
    nextStep: `Put the file back from an earlier version or a copy; a full disk or an unfinished copy is the usual cause. ${NEW_REPOSITORY}`,
  },
  corrupt: {
    id: 'file_corrupt',
    nextStep: `Put the file back from an earlier version or a copy, and have the storage checked. ${NEW_REPOSITORY}`,
  },
  archived: {
    id: 'file_archived',
    nextStep:
      'Remove the rule that archives this bucket, then restore the objects (aws s3api restore-object) and copy them ' +
      'back to the STANDARD class.',
  },
} as const;

export function damageFinding(kind: Damage, rest: Omit<Finding, 'id' | 'nextStep'>): Finding {
  const { id, nextStep } = DAMAGE_WORDING[kind];
  return auditFinding(id, { ...rest, nextStep });
}

/** One kind of damage in one place, with the snapshots that it breaks, newest first. */
interface Loss {
  readonly kind: Damage;
  /** As the newest of the audited snapshots has it. */
  readonly issue: Issue;
  readonly snapshots: Snapshot[];
  /** Otherwise the audit only came across it, in a snapshot that it was not asked about. */
  readonly audited: boolean;
}

export function judgeDamage(survey: Survey, naming: Naming): Finding[] {
  const losses = collectLosses(survey).sort(
    (a, b) => Number(b.audited) - Number(a.audited) || (subjectOf(a.issue) < subjectOf(b.issue) ? -1 : 1),
  );
  return [...new Set(losses.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = losses.filter((loss) => loss.kind === kind);
    const rest = ofKind.slice(MAX_FINDINGS_OF_A_KIND);
    return [
      ...ofKind.slice(0, MAX_FINDINGS_OF_A_KIND).map((loss) => lossFinding(loss, survey, naming)),
      ...(rest.length > 0 ? [furtherLosses(kind, rest)] : []),
    ];
  });
}

function collectLosses({ snapshots, audited, inspections }: Survey): Loss[] {
  const isAudited = new Set(audited);
  const losses = new Map<string, Loss>();
  for (const snapshot of snapshots) {
    for (const [key, issue] of inspections.get(snapshot.uuid)?.issues ?? []) {
      if (!isDamage(issue.kind)) continue;
      const earlier = losses.get(key);
      const loss = { kind: issue.kind, issue, snapshots: earlier?.snapshots ?? [], audited: isAudited.has(snapshot) };
      loss.snapshots.push(snapshot);
      if (!earlier || (loss.audited && !earlier.audited)) losses.set(key, loss);
    }
  }
  return [...losses.values()];
}

/** No index name starts with an underscore. */
function subjectOf({ part, index }: Issue): string {
  return index ?? (part === 'global' ? '_global_state' : '_snapshots');
}

function lossFinding({ kind, issue, snapshots, audited }: Loss, survey: Survey, naming: Naming): Finding {
  const what = { index: `Index ${issue.index}`, global: 'Cluster state and data streams', snapshot: '' }[issue.part];
  const cannot = what ? `${what} cannot be restored` : 'Nothing can be restored';
  const others = issue.files > 1 ? ` (one of ${issue.files} such files)` : '';
  return damageFinding(kind, {
    severity: audited ? 'CRITICAL' : 'WARNING',
    check: 'files',
    subject: subjectOf(issue),
    message: `${cannot} from ${nameSnapshots(snapshots)}: ${evidence(issue, naming)}${others}. ${wayBack(survey, issue.index)}`,
  });
}

function furtherLosses(kind: Damage, losses: Loss[]): Finding {
  const names = listNames(
    losses.map(({ issue }) => subjectOf(issue)),
    20,
  );
  return damageFinding(kind, {
    severity: losses.some(({ audited }) => audited) ? 'CRITICAL' : 'WARNING',
    check: 'files',
    message: `${count(losses.length, 'more index', 'more indices')} cannot be restored for the same reason: ${names}.`,
  });
}

/** In the order given, so that the newest are the ones shown. */
export function nameSnapshots(snapshots: readonly Snapshot[]): string {
  const shown = snapshots.slice(0, 5).map(({ name }) => name);
  const more = snapshots.length > shown.length ? ` and ${snapshots.length - shown.length} more` : '';
  return `${snapshots.length === 1 ? 'snapshot' : 'snapshots'} ${shown.join(', ')}${more}`;
}

export function wholeSnapshots({ snapshots, inspections }: Survey): Snapshot[] {
  return snapshots.filter(({ good, uuid }) => good && isWhole(inspections.get(uuid)));
}

function wayBack(survey: Survey, index: string | undefined): string {
  const whole = wholeSnapshots(survey);
  const holders = new Set(index === undefined ? [] : survey.holders.get(index));
  const best = whole.find(({ uuid }) => holders.has(uuid)) ?? whole[0];
  if (!best) return everyOneIsDamaged(survey) ? 'No snapshot is whole.' : 'No whole snapshot was found.';
  const named = `${best.name} (${formatTime(best.startedAt ?? Number.NaN)})`;
  if (index !== undefined && !holders.has(best.uuid)) return `The newest whole snapshot, ${named}, does not hold it.`;
  return `The newest whole snapshot${best === whole[0] ? '' : ' that holds it'} is ${named}.`;
}

function everyOneIsDamaged({ snapshots, inspections }: Survey): boolean {
  return snapshots.filter(mayBeGood).every(({ uuid }) => isDamaged(inspections.get(uuid)));
}
