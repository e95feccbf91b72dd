import type { SnapshotContents, StoredIndex } from '../cluster/restore/contents.js';
import type { Finding, NotChecked } from '../report/finding.js';
import { DAY, formatDuration } from '../util/duration.js';
import { count, formatBytes, listNames } from '../util/phrases.js';
import { matchesWildcard } from '../util/wildcard.js';
import { drillFinding } from './finding-ids.js';
import type { DrillSettings } from './options.js';
import { type Lease, prefixOfRun } from './ownership.js';
import type { Copy, Plan, Rotation } from './records.js';
import { drawSample, positionOf, totalBytes, worthSampling } from './sample.js';

/** Keeps a plan and its result within one item of the state table. */
const MAX_COPIES = 200;

/** Longer than any weekly policy leaves between snapshots. */
const OLD_AFTER_MS = 8 * DAY;

interface Circumstances {
  readonly now: number;
  readonly lease: Lease;
  readonly rotation: Rotation;
}

type Choice = readonly [StoredIndex, Copy['reason']];

export function isMeantBy(pattern: string, index: string, dataStream: string | undefined): boolean {
  return matchesWildcard(pattern, index) || (dataStream !== undefined && matchesWildcard(pattern, dataStream));
}

export function planDrill(contents: SnapshotContents, settings: DrillSettings, circumstances: Circumstances): Plan {
  const { now, lease } = circumstances;
  const { name, uuid, startedAt, indices, knowsFeatureStates } = contents;
  const { choices, nextCursor, notChecked } = choose(contents, settings, circumstances);
  const findings = [...judgeChoices(choices, contents, settings), ...judgeAge(contents, settings, now)];
  const copies = (choices.length > MAX_COPIES ? [] : choices).map(
    ([{ name: index, dataStream, bytes, shards }, reason], position): Copy => {
      return { index, dataStream, copy: `${prefixOfRun(lease.run)}${position + 1}`, bytes, shards, reason };
    },
  );
  const indexCount = indices.filter(({ isInternal }) => !isInternal).length;
  const snapshot = { name, uuid, startedAt, bytes: totalBytes(indices), indexCount };
  const giveUpAt = now + settings.giveUpAfter;
  return { lease, startedAt: now, giveUpAt, snapshot, knowsFeatureStates, copies, nextCursor, findings, notChecked };
}

function choose(
  { indices, uuid }: SnapshotContents,
  settings: DrillSettings,
  { now, rotation }: Circumstances,
): { choices: Choice[]; nextCursor?: string; notChecked: NotChecked[] } {
  const chosen = new Map<StoredIndex, Copy['reason']>();
  const remaining = (): StoredIndex[] => indices.filter((index) => !index.isInternal && !chosen.has(index));
  const take = (some: readonly StoredIndex[], reason: Copy['reason']): void => {
    for (const index of some) chosen.set(index, reason);
  };
  const matching = (patterns: readonly string[]): StoredIndex[] =>
    remaining().filter(({ name, dataStream }) => patterns.some((pattern) => isMeantBy(pattern, name, dataStream)));

  take(matching(settings.index), 'named');
  take(matching(settings.query.map(({ index }) => index)), 'queried');
  if (settings.index.length > 0) return { choices: [...chosen], nextCursor: rotation.cursor, notChecked: [] };

  const suspects = remaining().filter(({ name }) => rotation.suspects.includes(name));
  take(suspects, 'retried');
  const candidates = worthSampling(indices.filter(({ isInternal }) => !isInternal)).filter(
    (index) => !chosen.has(index),
  );
  // With no memory, the start still moves from day to day, and a dry run shows what the same day's drill will do.
  const cursor = rotation.cursor ?? positionOf(`${uuid} ${Math.floor(now / DAY)}`);
  const limits = {
    maxSize: settings.maxSize - totalBytes(suspects),
    maxIndices: settings.maxIndices - suspects.length,
  };
  const sample = drawSample(candidates, cursor, limits);
  take(sample.indices, 'sampled');
  return { choices: [...chosen], nextCursor: sample.nextCursor, notChecked: neverSampled(candidates, settings) };
}

function neverSampled(candidates: readonly StoredIndex[], { maxSize }: DrillSettings): NotChecked[] {
  const tooLarge = candidates.filter(({ bytes }) => bytes > maxSize).map(({ name }) => name);
  const reason = `larger than the ${formatBytes(maxSize)} that --max-size allows a sample`;
  return tooLarge.length === 0 ? [] : [{ check: 'restore', subject: listNames(tooLarge), reason }];
}

/** The check sees only the source, so nothing else would notice a target that reads a stale copy of the repository. */
function judgeAge({ name, startedAt }: SnapshotContents, { repo, snapshot }: DrillSettings, now: number): Finding[] {
  if (snapshot !== undefined || now - startedAt <= OLD_AFTER_MS) return [];
  const message = `The newest good snapshot that the target finds, ${name}, is ${formatDuration(now - startedAt)} old.`;
  const nextStep =
    'If the source has newer ones, the target reads another location, or a replica that has fallen behind.';
  return [drillFinding('drilled_snapshot_old', { subject: repo, message, nextStep })];
}

function judgeChoices(choices: readonly Choice[], contents: SnapshotContents, settings: DrillSettings): Finding[] {
  const patterns = new Set([...settings.index, ...settings.query.map(({ index }) => index)]);
  const findings = [...patterns].flatMap((pattern) => judgePattern(pattern, contents));
  if (choices.length > MAX_COPIES) {
    const message = `${count(choices.length, 'index', 'indices')} of snapshot ${contents.name} are asked for, and one drill restores at most ${MAX_COPIES}.`;
    return [
      ...findings,
      drillFinding('nothing_to_restore', {
        subject: settings.repo,
        message,
        nextStep: 'Narrow --index and the queries.',
      }),
    ];
  }
  if (choices.length > 0 || settings.index.length > 0) return findings;
  const message = `Snapshot ${contents.name} has no index with data that is known to fit in a sample of ${formatBytes(settings.maxSize)}.`;
  const nextStep = 'Raise --max-size, or name an index with --index.';
  return [...findings, drillFinding('nothing_to_restore', { subject: settings.repo, message, nextStep })];
}

function judgePattern(pattern: string, { name: snapshot, indices }: SnapshotContents): Finding[] {
  const matches = indices.filter(({ name, dataStream }) => isMeantBy(pattern, name, dataStream));
  if (matches.some(({ isInternal }) => !isInternal)) return [];
  if (matches.length > 0 && pattern.startsWith('.')) {
    const message = `${pattern} matches only the cluster's internal indices, which a drill never restores.`;
    return [drillFinding('nothing_to_restore', { subject: pattern, message, nextStep: 'Name an index of your own.' })];
  }
  return [
    drillFinding('index_not_in_snapshot', {
      subject: pattern,
      message: `Snapshot ${snapshot} holds no index or data stream that matches ${pattern}.`,
      nextStep:
        "Check the spelling, then add it to the policy's indices. If another policy saves it, give --slm-policy.",
    }),
  ];
}
