import { blindFinding } from '../../cluster/blind.js';
import type { Failure } from '../../cluster/connection/connection.js';
import { describesDamage, reportsCorruptCatalogue } from '../../cluster/restore/causes.js';
import { isInternal, readContents } from '../../cluster/restore/contents.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Found } from '../../recovery-points/find-newest.js';
import { IndexLists, newNameBudget } from '../../recovery-points/index-lists.js';
import { SnapshotReader } from '../../recovery-points/reader.js';
import { describeUnreadable, type UnreadableSnapshot } from '../../recovery-points/unreadable.js';
import { type Candidate, CURRENT_WINDOW, Holdings, isMeantBy } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { DAY } from '../../util/duration.js';
import { addTo, groupBy } from '../../util/group-by.js';
import { byName } from '../../util/order.js';
import { namesIn } from '../../util/phrases.js';
import type { Restorable } from '../facts.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillSettings } from '../options.js';
import type { Rotation } from '../records.js';
import { restoreFailed, targetCannotRestore } from '../rules/copies.js';
import type { Target } from '../target.js';
import {
  findNamed,
  findNewest,
  type Gathered,
  judgeUnread,
  readGoodSnapshots,
  requestsTo,
  unreadIn,
} from './find-snapshots.js';

interface Points {
  readonly newest: Snapshot;
  /** By index, within the policy or the snapshot that was asked for. */
  readonly inView: ReadonlyMap<string, Snapshot>;
  readonly anywhere: ReadonlyMap<string, Snapshot>;
  readonly current: ReadonlySet<string>;
}

export async function findBackup(target: Target, rotation: Rotation): Promise<Gathered<Restorable>> {
  const { settings, context } = target;
  context.onProgress?.(`Looking for snapshots in ${settings.repo}`);
  const requests = await requestsTo(target);
  const catalogue = await requests.catalogue();
  if (!catalogue.ok) return { findings: [judgeNoCatalogue(catalogue.failure, settings.repo)] };
  const reader = new SnapshotReader(requests, catalogue.value, { policies: [], now: Date.now() });
  const points = await (settings.snapshot === undefined
    ? findPoints(reader, settings)
    : pointsIn(target, reader, settings.snapshot));
  if (!points.value) return { findings: points.findings };
  const backup = await describeBackup(target, reader, points.value, rotation);
  return { ...backup, findings: [...points.findings, ...backup.findings] };
}

function judgeNoCatalogue(failure: Failure, repo: string): Finding {
  if (!reportsCorruptCatalogue(failure)) return blindFinding(failure, 'snapshot', repo);
  return drillFinding('catalogue_corrupt', {
    subject: repo,
    message: `Nothing can be restored from ${repo}, because the server cannot read its catalogue: ${failure.cause}.`,
    nextStep:
      'Keep the damaged index-N, put a sound one back from an earlier version or a copy, and let no cluster write there until then.',
  });
}

/** `good` is newest first. */
function holdingsOf(good: readonly Snapshot[]): Holdings<Snapshot & Candidate> {
  // Snapshots often share one list of indices. Only a policy's newest with that list matters, which saves much memory.
  const byList = [...groupBy(good, ({ indices }) => indices).values()];
  const newest = byList.flatMap((alike) =>
    [...groupBy(alike, ({ policy }) => policy).values()].map(([first]) => first),
  );
  const uuidsByIndex = new Map<string, string[]>();
  for (const { uuid, indices } of newest) for (const index of indices) addTo(uuidsByIndex, index, uuid);
  const candidates = good.map((snapshot) => ({ ...snapshot, good: true }));
  return new Holdings(candidates, uuidsByIndex);
}

/** `inView` are those of the `good` snapshots that were asked for. */
function pointsAmong(good: readonly Snapshot[], inView: readonly Snapshot[], all: boolean): Points | undefined {
  const [newest] = inView;
  if (!newest) return undefined;
  const asked = holdingsOf(inView);
  const points = everyPointIn(asked);
  return {
    newest,
    inView: points,
    anywhere: inView.length < good.length ? everyPointIn(holdingsOf(good)) : points,
    current: new Set(all ? asked.indices : asked.currentIndices),
  };
}

function everyPointIn(holdings: Holdings<Snapshot & Candidate>): Map<string, Snapshot> {
  return holdings.recoveryPointsOf(holdings.indices);
}

async function pointsIn(target: Target, reader: SnapshotReader, name: string): Promise<Gathered<Points>> {
  const { value: named, findings } = await findNamed(target, reader, name);
  return { value: named && pointsAmong([named], [named], true), findings };
}

async function findPoints(reader: SnapshotReader, settings: DrillSettings): Promise<Gathered<Points>> {
  const { repo, slmPolicy } = settings;
  const found = await findNewest(reader, slmPolicy);
  const good = found.snapshot ? await readGoodSnapshots(reader, found.snapshot) : [];
  const ofPolicy = good.filter(({ policy }) => (slmPolicy ?? policy) === policy);
  const points = pointsAmong(good, ofPolicy, settings.all);
  const findings = (await unreadableThatMatter(reader, found, points?.inView)).map(({ name, cause }) =>
    describesDamage(cause)
      ? restoreFailed(name, `Snapshot ${name}`, cause)
      : targetCannotRestore(name, `snapshot ${name}`, cause),
  );
  if (reader.failure) return { findings: [blindFinding(reader.failure, 'snapshot', repo)] };
  if (points || findings.length > 0) return { value: points, findings };
  const message = `The target finds no good snapshot${slmPolicy === undefined ? '' : ` of policy ${slmPolicy}`} with an index to restore in ${repo}.`;
  const nextStep = `Compare GET /_snapshot/${encodeURIComponent(repo)} on the target and the source. If the location is the same, take a snapshot now.`;
  return { findings: [drillFinding('no_good_snapshot', { subject: repo, message, nextStep })] };
}

/** Those of the last day, and those that would be the recovery point of a current index. */
async function unreadableThatMatter(
  reader: SnapshotReader,
  newest: Found,
  points: ReadonlyMap<string, Snapshot> | undefined,
): Promise<UnreadableSnapshot[]> {
  const { now } = reader.context;
  const names = namesIn([...reader.unreadable.keys()]);
  const lists = names.length > 0 ? await reader.listIndices(names) : undefined;
  const windowStart = (newest.snapshot?.startedAt ?? now) - CURRENT_WINDOW;
  const mattersSince = (name: string): number =>
    (lists?.get(name) ?? [])
      .filter((index) => !isInternal(index, { featureIndices: [] }))
      .reduce((time, index) => Math.min(time, Math.max(windowStart, points?.get(index)?.startedAt ?? 0)), now - DAY);
  const described = await describeUnreadable(reader, newest, ({ name }) => mattersSince(name));
  return described.filter(({ recent, wouldBeNewest }) => recent || wouldBeNewest);
}

async function describeBackup(
  target: Target,
  reader: SnapshotReader,
  points: Points,
  { suspects }: Rotation,
): Promise<Gathered<Restorable>> {
  const { connection, settings } = target;
  const { newest, inView, anywhere, current } = points;
  // A query is about what a restore would bring back, so it reaches further only if it finds nothing current.
  const reachesBack = (pattern: string): boolean => ![...current].some((index) => isMeantBy(pattern, index));
  const patterns = [...settings.index, ...settings.query.map(({ index }) => index).filter(reachesBack)];
  const kinds = groupBy(inView, ([index, snapshot]) => {
    if (isInternal(index, snapshot)) return 'internal';
    if (current.has(index)) return 'current';
    return suspects.includes(index) || patterns.some((pattern) => isMeantBy(pattern, index)) ? 'asked for' : 'older';
  });
  const namesOf = (kind: 'internal' | 'current' | 'older'): string[] => kinds.get(kind)?.map(([index]) => index) ?? [];
  const strays = [...anywhere].filter(([index]) => suspects.includes(index) && !inView.has(index));
  const wanted = [...(kinds.get('current') ?? []), ...(kinds.get('asked for') ?? []), ...strays];

  const findings: Finding[] = [];
  const indices: Restorable['indices'][number][] = [];
  let knowsFeatureStates = false;
  for (const [snapshot, group] of groupBy(wanted, ([, point]) => point)) {
    const names = group.map(([index]) => index);
    const contents = await readContents(connection, reader.requests.product, settings.repo, snapshot, names);
    if (!contents.ok) findings.push(await judgeUnread(target, snapshot, contents.failure));
    else indices.push(...contents.value.indices.map((index) => ({ ...index, isCurrent: current.has(index.name) })));
    knowsFeatureStates ||= contents.ok && contents.value.knowsFeatureStates;
  }
  if (indices.length === 0 && findings.length > 0) return { findings };
  const sized = new Set(namesIn(indices));
  const isNamed = settings.snapshot !== undefined;
  const value = {
    newest: { name: newest.name, uuid: newest.uuid, startedAt: newest.startedAt },
    indices: indices.sort(byName),
    currentCount: namesOf('current').length,
    unsized: wanted.map(([index]) => index).filter((index) => !sized.has(index)),
    internal: namesOf('internal'),
    older: namesOf('older'),
    departed: isNamed
      ? []
      : await inNoSnapshot(
          reader,
          suspects.filter((index) => !anywhere.has(index)),
        ),
    unreadSnapshots: isNamed ? 0 : unreadIn(reader).length,
    knowsFeatureStates,
  };
  return { value, findings };
}

/** Only what the catalogue shows for certain. A partial or unreadable snapshot still counts as holding the index. */
async function inNoSnapshot(reader: SnapshotReader, indices: readonly string[]): Promise<string[]> {
  if (indices.length === 0) return [];
  const lists = new IndexLists(reader, newNameBudget());
  await lists.fetchAll(reader.entries);
  if (reader.entries.some((entry) => !lists.of(entry))) return [];
  const holders = lists.holders(reader.entries, indices);
  return indices.filter((index) => holders.get(index)?.length === 0);
}
