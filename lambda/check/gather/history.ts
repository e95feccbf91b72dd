import { isNamedLike, type Policy } from '../../cluster/policies/policy.js';
import type { Snapshot } from '../../cluster/snapshots/snapshot.js';
import type { Entry } from '../../recovery-points/entries.js';
import { isGoodSnapshot } from '../../recovery-points/good-snapshot.js';
import type { SnapshotReader } from '../../recovery-points/reader.js';
import { CHARACTERS_PER_TIME, shortId } from '../../recovery-points/start-times.js';
import { DAY } from '../../util/duration.js';
import { groupBy } from '../../util/group-by.js';
import { sum } from '../../util/sum.js';
import { everyPolicy } from '../assess/scope.js';
import type { ClusterFacts, HistoryFacts, Vanished } from '../facts.js';
import { historyAfter, type Seen } from '../history/compare.js';
import { type History, shrinkToFit } from '../history/stored.js';
import type { OpenRepository } from './contents.js';
import { entriesByPolicy } from './describe-contents.js';

/** Names only suggest which is the oldest, so a few are read. */
const OLDEST_TO_READ = 10;
/** Registering a repository again is a usual repair, and must not hide what it lost. */
const FORGET_UNREGISTERED_AFTER = 7 * DAY;

/** Compares each catalogue with the last run's, at no cost in reads unless something is lost. Updates `histories`. */
export async function gatherHistory(
  opened: readonly OpenRepository[],
  cluster: ClusterFacts,
  histories: Map<string, History>,
  now: number,
): Promise<Map<string, HistoryFacts>> {
  const { registered, policies } = cluster;
  // While the policies are out of reach, their retention would look like a loss. A role that may never read them has none.
  const canCompare = policies?.ok !== false || policies.failure.id === 'privilege_missing';
  const readers = opened.flatMap(({ name, search }) => (search ? [{ name, reader: search.reader }] : []));
  for (const { name, reader } of canCompare ? readers : []) {
    const own = everyPolicy(cluster).filter(({ repository }) => repository === name);
    histories.set(name, historyAfter(histories.get(name), seenIn(reader, own), own, now));
  }
  for (const [name, history] of histories) {
    if (!registered.ok || registered.value.some((repository) => repository.name === name)) continue;
    const { unregisteredAt = now } = history;
    if (now - unregisteredAt > FORGET_UNREGISTERED_AFTER) histories.delete(name);
    else histories.set(name, { ...history, unregisteredAt });
  }

  const losses = new Map([...histories].map(([name, history]) => [name, history.losses]));
  const tooLarge = shrinkToFit(histories);
  const facts = new Map<string, HistoryFacts>();
  for (const { name, reader } of readers) {
    const vanished: Vanished[] = [];
    for (const [policy, group] of groupBy(losses.get(name) ?? [], (loss) => loss.policy)) {
      vanished.push({
        policy,
        count: sum(group.map(({ snapshots }) => snapshots.length / CHARACTERS_PER_TIME)),
        before: group[0]?.before ?? 0,
        seenAt: group[0]?.seenAt ?? now,
        oldestLeft: await oldestIn(
          reader,
          everyPolicy(cluster).find((candidate) => candidate.name === policy),
        ),
      });
    }
    facts.set(name, { vanished, isTooLarge: tooLarge.includes(name) });
  }
  return facts;
}

function isRestorePoint(reader: SnapshotReader, entry: Entry): boolean {
  return reader.stateOf(entry) === 'SUCCESS' && !entry.isNamedLikeTier && !reader.exclusionOf(entry);
}

function seenIn(reader: SnapshotReader, policies: readonly Policy[]): Seen[] {
  const named = entriesByPolicy(reader, reader.entries, policies);
  const owners = new Map([...named].flatMap(([policy, entries]) => entries.map((entry) => [entry, policy])));
  const present = reader.entries.filter((entry) => reader.exclusionOf(entry) !== 'deleted');
  return present.map((entry) => {
    const read = reader.read.get(entry);
    return {
      id: shortId(entry.uuid),
      name: entry.name,
      isRestorePoint: isRestorePoint(reader, entry),
      policy: read ? (read.policy ?? null) : owners.get(entry),
      startedAt: read?.startedAt ?? entry.rememberedStart,
      timeInName: reader.names.agreesWithTimes ? entry.timeInName : undefined,
    };
  });
}

async function oldestIn(reader: SnapshotReader, policy: Policy | undefined): Promise<Snapshot | undefined> {
  const candidates = reader.entries.filter(
    (entry) => isRestorePoint(reader, entry) && (!policy || isNamedLike(policy.naming, entry.name)),
  );
  await reader.readEach(candidates.slice(-OLDEST_TO_READ));
  const good = [...reader.read.values()].filter(
    (snapshot) => isGoodSnapshot(snapshot, policy?.indices) && (!policy || snapshot.policy === policy.name),
  );
  return good.sort((a, b) => a.startedAt - b.startedAt)[0];
}
