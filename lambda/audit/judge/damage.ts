import { mayBeGood } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { conditionOfPart, isDamaged, isWhole } from '../../repository/condition.js';
import { GLOBAL_STATE, type Issue, type StoredSnapshot } from '../../repository/facts.js';
import { damageFinding, dated, evidence, type PathNaming } from '../../repository/findings.js';
import { type Damage, isDamage } from '../../repository/problem.js';
import { groupBy } from '../../util/group-by.js';
import { compareText } from '../../util/order.js';
import { count, listNames } from '../../util/phrases.js';
import type { Survey } from '../gather/survey.js';

/** Beyond this many findings of one kind, the rest share one. */
const MAX_FINDINGS_OF_A_KIND = 20;

/** One kind of damage in one place, with the snapshots that it breaks, newest first. */
interface Breakage {
  readonly kind: Damage;
  /** As the newest of the audited snapshots has it. */
  readonly issue: Issue;
  readonly snapshots: StoredSnapshot[];
  /** Otherwise the audit only came across it, in a snapshot that it was not asked about. */
  readonly audited: boolean;
}

export function judgeDamage(survey: Survey, naming: PathNaming): Finding[] {
  const losses = collectLosses(survey).sort(
    (a, b) => Number(b.audited) - Number(a.audited) || compareText(subjectOf(a.issue), subjectOf(b.issue)),
  );
  return [...groupBy(losses, ({ kind }) => kind)].flatMap(([kind, ofKind]) => {
    const rest = ofKind.slice(MAX_FINDINGS_OF_A_KIND);
    return [
      ...ofKind.slice(0, MAX_FINDINGS_OF_A_KIND).map((loss) => lossFinding(loss, survey, naming)),
      ...(rest.length > 0 ? [furtherLosses(kind, rest)] : []),
    ];
  });
}

function collectLosses({ snapshots, audited, inspections }: Survey): Breakage[] {
  const losses = new Map<string, Breakage>();
  for (const snapshot of snapshots) {
    for (const [key, issue] of inspections.get(snapshot.uuid)?.issues ?? []) {
      if (!isDamage(issue.kind)) continue;
      const earlier = losses.get(key);
      const isAudited =
        issue.part === 'snapshot' ? audited.hasAnyOf(snapshot.uuid) : audited.hasPart(snapshot.uuid, subjectOf(issue));
      const loss = { kind: issue.kind, issue, snapshots: earlier?.snapshots ?? [], audited: isAudited };
      loss.snapshots.push(snapshot);
      if (!earlier || (loss.audited && !earlier.audited)) losses.set(key, loss);
    }
  }
  return [...losses.values()];
}

function subjectOf({ part, index }: Issue): string {
  return index ?? (part === 'global' ? GLOBAL_STATE : '_snapshots');
}

function lossFinding({ kind, issue, snapshots, audited }: Breakage, survey: Survey, naming: PathNaming): Finding {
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

function furtherLosses(kind: Damage, losses: Breakage[]): Finding {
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
export function nameSnapshots(snapshots: readonly StoredSnapshot[]): string {
  const shown = snapshots.slice(0, 5).map(({ name }) => name);
  const more = snapshots.length > shown.length ? ` and ${snapshots.length - shown.length} more` : '';
  return `${snapshots.length === 1 ? 'snapshot' : 'snapshots'} ${shown.join(', ')}${more}`;
}

/** In full or in part. */
export function auditedSnapshots({ snapshots, audited }: Survey): StoredSnapshot[] {
  return snapshots.filter(({ uuid }) => audited.hasAnyOf(uuid));
}

export function wholeSnapshots({ snapshots, inspections }: Survey): StoredSnapshot[] {
  return snapshots.filter(({ good, uuid }) => good && isWhole(inspections.get(uuid)));
}

function wayBack(survey: Survey, index: string | undefined): string {
  const { snapshots, holdings, inspections } = survey;
  const [newestWhole] = wholeSnapshots(survey);
  if (index === undefined) {
    if (newestWhole) return `The newest whole snapshot is ${dated(newestWhole)}.`;
    const allAreDamaged = snapshots.filter(mayBeGood).every(({ uuid }) => isDamaged(inspections.get(uuid)));
    return allAreDamaged ? 'No snapshot is whole.' : 'No whole snapshot was found.';
  }
  const holders = holdings.holdersOf(index);
  const best = holders.find((holder) => conditionOfPart(inspections, holder, index) === 'whole');
  if (best) return `The newest whole ${best === newestWhole ? 'snapshot is' : 'copy of it is in'} ${dated(best)}.`;
  const allAreDamaged = holders.every((holder) => conditionOfPart(inspections, holder, index) === 'damaged');
  return allAreDamaged ? 'No snapshot has a whole copy of it.' : 'No whole copy of it was found.';
}
