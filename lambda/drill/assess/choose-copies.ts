import type { StoredIndex } from '../../cluster/restore/contents.js';
import { CURRENT_WINDOW, isMeantBy } from '../../recovery-points/without-cluster.js';
import type { Finding } from '../../report/finding.js';
import { DAY, formatDuration } from '../../util/duration.js';
import { count, formatBytes, namesIn } from '../../util/phrases.js';
import { totalBytes } from '../../util/sum.js';
import type { Restorable } from '../facts.js';
import { drillFinding } from '../finding-ids.js';
import type { DrillSettings } from '../options.js';
import { type Lease, prefixOfRun } from '../ownership.js';
import type { Copy, PlannedDrill, Rotation } from '../records.js';
import { notDrilled } from './not-drilled.js';
import { openFailures } from './rotation.js';
import { drawSample, positionOf, worthSampling } from './sample.js';

/** Keeps a plan and its result within one item of the state table. */
const MAX_COPIES = 200;

interface Circumstances {
  readonly now: number;
  readonly lease: Lease;
  readonly rotation: Rotation;
}

type ChosenIndex = readonly [Restorable['indices'][number], Copy['reason']];

export function planDrill(backup: Restorable, settings: DrillSettings, circumstances: Circumstances): PlannedDrill {
  const { now, lease } = circumstances;
  const { choices, nextCursor } = choose(backup, settings, circumstances);
  const taken = choices.length > MAX_COPIES ? [] : choices;
  const copies = taken.map(([{ name: index, dataStream, snapshot, bytes, shards }, reason], position): Copy => {
    return {
      index,
      dataStream,
      snapshot: snapshot.name,
      copy: `${prefixOfRun(lease.run)}${position + 1}`,
      bytes,
      shards,
      reason,
    };
  });
  const sources = new Map(taken.map(([{ snapshot }]) => [snapshot.uuid, snapshot]));
  const [newest = backup.newest, ...olderSnapshots] = [...sources.values()].sort((a, b) => b.startedAt - a.startedAt);
  const beyond = taken.filter(([{ isCurrent }]) => !isCurrent).map(([index]) => index);
  const whole = [...backup.indices.filter(({ isCurrent }) => isCurrent), ...beyond];
  return {
    lease,
    startedAt: now,
    giveUpAt: now + settings.giveUpAfter,
    snapshot: { ...newest, bytes: totalBytes(whole), indexCount: backup.currentCount + beyond.length },
    olderSnapshots,
    knowsFeatureStates: backup.knowsFeatureStates,
    copies,
    failed: [],
    departed: [...backup.departed],
    nextCursor,
    findings: [...judgeChoices(choices, backup, settings), ...judgeAge(backup, settings, now)],
    notChecked: notDrilled(backup, copies, settings),
  };
}

function choose(
  { indices, newest }: Restorable,
  settings: DrillSettings,
  { now, rotation }: Circumstances,
): { choices: ChosenIndex[]; nextCursor?: string } {
  const chosen = new Map<ChosenIndex[0], Copy['reason']>();
  const take = (isTaken: (name: string) => boolean, reason: Copy['reason']): StoredIndex[] => {
    const taken = indices.filter((index) => !chosen.has(index) && isTaken(index.name));
    for (const index of taken) chosen.set(index, reason);
    return taken;
  };
  const isNamed = settings.index.length > 0;
  take((name) => settings.index.some((pattern) => isMeantBy(pattern, name)), 'named');
  take((name) => settings.query.some(({ index }) => isMeantBy(index, name)), 'queried');
  // Damage is tried again whatever else is asked for, since nothing else can clear its finding.
  const suspects = isNamed ? openFailures(rotation, settings).map(({ index }) => index) : rotation.suspects;
  const retried = take((name) => suspects.includes(name), 'retried');
  if (isNamed) return { choices: [...chosen], nextCursor: rotation.cursor };

  const candidates = worthSampling(indices.filter(({ isCurrent }) => isCurrent)).filter((index) => !chosen.has(index));
  // With no memory, the start still moves from day to day, and a dry run shows what the same day's drill will do.
  const cursor = rotation.cursor ?? positionOf(`${newest.uuid} ${Math.floor(now / DAY)}`);
  const limits = { maxSize: settings.maxSize - totalBytes(retried), maxIndices: settings.maxIndices - retried.length };
  const sample = drawSample(candidates, cursor, limits);
  for (const index of sample.indices) chosen.set(index, 'sampled');
  return { choices: [...chosen], nextCursor: sample.nextCursor };
}

/** The check sees only the source, so nothing else would notice a target that reads a stale copy of the repository. */
function judgeAge(
  { newest: { name, startedAt } }: Restorable,
  { repo, snapshot }: DrillSettings,
  now: number,
): Finding[] {
  if (snapshot !== undefined || now - startedAt <= CURRENT_WINDOW) return [];
  const message = `The newest good snapshot that the target finds, ${name}, is ${formatDuration(now - startedAt)} old.`;
  const nextStep = 'If the source has newer ones, the target reads another location, or a copy that has fallen behind.';
  return [drillFinding('drilled_snapshot_old', { subject: repo, message, nextStep })];
}

function judgeChoices(choices: readonly ChosenIndex[], backup: Restorable, settings: DrillSettings): Finding[] {
  const { optionName } = settings;
  const patterns = new Set([...settings.index, ...settings.query.map(({ index }) => index)]);
  const findings = [...patterns].flatMap((pattern) => judgePattern(pattern, backup, settings));
  const nothing = (message: string, nextStep: string): Finding[] => [
    ...findings,
    drillFinding('nothing_to_restore', { subject: settings.repo, message, nextStep }),
  ];
  if (choices.length > MAX_COPIES) {
    const message = `${count(choices.length, 'index', 'indices')} are asked for, and one drill restores at most ${MAX_COPIES}.`;
    return nothing(message, `Narrow ${optionName('index')} and the queries.`);
  }
  if (choices.length > 0 || settings.index.length > 0) return findings;
  const message = `No index with data in ${settings.repo} is known to fit in a sample of ${formatBytes(settings.maxSize)}.`;
  return nothing(message, `Raise ${optionName('maxSize')}, or name an index with ${optionName('index')}.`);
}

function judgePattern(
  pattern: string,
  backup: Restorable,
  { repo, snapshot, slmPolicy, optionName }: DrillSettings,
): Finding[] {
  const matchesAny = (names: readonly string[]): boolean => names.some((name) => isMeantBy(pattern, name));
  // What hid an index's size has a finding of its own.
  if (matchesAny([...namesIn(backup.indices), ...backup.unsized])) return [];
  const unknown = (message: string, nextStep: string): Finding[] => [
    drillFinding('nothing_to_restore', { subject: pattern, message, nextStep }),
  ];
  if (pattern.startsWith('.') && matchesAny(backup.internal)) {
    return unknown(
      `${pattern} matches only the cluster's internal indices, which a drill never restores.`,
      'Name an index of your own.',
    );
  }
  if (backup.unreadSnapshots > 0) {
    return unknown(
      `No snapshot that was read holds ${pattern}, and ${backup.unreadSnapshots} older ones were not read.`,
      `Check the spelling, or name its snapshot with ${optionName('snapshot')}.`,
    );
  }
  const which =
    snapshot === undefined
      ? `No good snapshot${slmPolicy === undefined ? '' : ` of policy ${slmPolicy}`} in ${repo} holds an`
      : `Snapshot ${snapshot} holds no`;
  return [
    drillFinding('index_not_in_snapshot', {
      subject: pattern,
      message: `${which} index or data stream that matches ${pattern}.`,
      nextStep: "Check the spelling, that the policy's indices include it, and that its snapshots are not partial.",
    }),
  ];
}
