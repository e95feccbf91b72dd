import type { CatalogueEntry } from '../cluster/snapshots/requests.js';
import type { Contents, Newest, Snapshot } from '../cluster/snapshots/snapshot.js';
import { DAY } from '../util/duration.js';
import type { Candidate } from './candidates.js';
import { candidatesOf, type Owner } from './ownership.js';
import type { SearchPlan } from './plan.js';
import type { SnapshotReader } from './reader.js';
import { describeUnreadable } from './unreadable.js';

/** Turns the state of a finished search into plain facts. `certainty` is by policy; no policy stands for them all. */
export function summarize(
  reader: SnapshotReader,
  plan: SearchPlan,
  certainty: ReadonlyMap<string | undefined, boolean>,
  alsoHeld: readonly string[],
): Contents {
  const counts = (snapshot: Snapshot): boolean =>
    !plan.policiesOnly || plan.policies.some(({ name }) => name === snapshot.policy);
  const snapshots = reader.snapshots().filter(counts);
  const present = reader.candidates.filter(({ ruledOut }) => ruledOut !== 'deleted');
  const successes = present.filter(({ state }) => state === 'SUCCESS');
  const newestAmong = (own: readonly Snapshot[], certain: boolean): Newest => {
    const good = own.find(plan.isGood);
    const finished = own.find(({ state }) => state !== 'IN_PROGRESS');
    return { good, laterAttempt: (finished?.startedAt ?? 0) > (good?.startedAt ?? -1) ? finished : undefined, certain };
  };
  const newest = newestAmong(snapshots, certainty.get(undefined) ?? [...certainty.values()].every(Boolean));
  const owned = ({ name }: Owner): Snapshot[] => snapshots.filter(({ policy }) => policy === name);
  const byPolicy = new Map(
    plan.policies.map((owner) => [owner.name, newestAmong(owned(owner), certainty.get(owner.name) ?? false)]),
  );
  return {
    successCount: successes.length,
    restorePoints: successes.filter(({ ruledOut }) => !ruledOut).length,
    readCount: reader.read.length,
    onlySearchable: present.length > 0 && present.every(({ ruledOut }) => ruledOut === 'searchable'),
    newest,
    byPolicy,
    running: snapshots.filter(({ state }) => state === 'IN_PROGRESS'),
    latestOfEachKind: snapshots.filter(({ state }) => state === 'SUCCESS'),
    alsoHeld,
    timesByPolicy: timesByPolicy(reader, successes, plan.policies),
    longestPauseMs: longestPause(
      successes,
      reader.named(snapshots.find((snapshot) => snapshot.policy !== undefined && plan.isGood(snapshot))?.name),
    ),
    unreadable: describeUnreadable(reader, plan, newest),
  };
}

function timesByPolicy(
  reader: SnapshotReader,
  successes: readonly Candidate[],
  policies: readonly Owner[],
): Contents['timesByPolicy'] {
  const times = new Map<string, (number | undefined)[]>();
  for (const policy of policies) {
    const suffixes = reader.read.filter((member) => member.policy === policy.name).map(({ suffix }) => suffix);
    const own = candidatesOf(policy, successes, reader.read).filter(
      ({ prefix = policy.naming.prefix, suffix }) =>
        prefix === policy.naming.prefix && (!suffix || suffixes.includes(suffix)),
    );
    const isAmbiguous =
      own.some((candidate) => candidate.startedAt !== undefined && candidate.policy !== policy.name) ||
      policies.some((other) => other !== policy && other.naming.prefix === policy.naming.prefix);
    if (!isAmbiguous)
      times.set(
        policy.name,
        own.map(({ startedAt, label }) => startedAt ?? label),
      );
  }
  return times;
}

/** Looks back far enough to meet a weekend, and at least at the one snapshot before. */
function longestPause(successes: readonly Candidate[], newest: Candidate | undefined): number | undefined {
  if (newest?.label === undefined) return undefined;
  let later = newest.label;
  let longest: number | undefined;
  for (const { series, label } of successes) {
    if (series !== newest.series || label === undefined || label >= later) continue;
    longest = Math.max(longest ?? 0, later - label);
    later = label;
    if (later <= newest.label - 8 * DAY) break;
  }
  return longest;
}

/** For a repository whose age is of no interest, so that none of its snapshots need be read. */
export function unreadContents(catalogue: readonly CatalogueEntry[]): Contents {
  const successCount = catalogue.filter(({ state = 'SUCCESS' }) => state === 'SUCCESS').length;
  return {
    successCount,
    restorePoints: successCount,
    readCount: 0,
    onlySearchable: false,
    newest: { certain: false },
    byPolicy: new Map(),
    running: [],
    latestOfEachKind: [],
    alsoHeld: [],
    timesByPolicy: new Map(),
    unreadable: [],
  };
}
