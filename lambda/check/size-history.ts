import * as v from 'valibot';
import { DAY } from '../util/duration.js';
import { groupBy } from '../util/group-by.js';
import { sum } from '../util/sum.js';

export const sizeHistoryShape = v.object({
  /** The newest snapshot measured, and the size of its largest indices. */
  uuid: v.string(),
  largest: v.array(v.tuple([v.string(), v.number()])),
  /** Start time and bytes, oldest first. */
  samples: v.array(v.tuple([v.number(), v.number()])),
  /** Changes that neither steady growth nor ILM explains. */
  steps: v.array(v.object({ at: v.number(), bytes: v.number(), indices: v.array(v.string()) })),
});

export type SizeHistory = v.InferOutput<typeof sizeHistoryShape>;

export interface MeasuredSnapshot {
  readonly uuid: string;
  readonly startedAt: number;
  readonly sizes: ReadonlyMap<string, number>;
}

export const SIZE_WINDOW = 30 * DAY;
const MAX_SAMPLES = 16;
const MAX_STEPS = 3;
const NAMES_PER_STEP = 5;
/** Merges and expiring documents move the total by a few percent all the time. */
const NOISE = 0.05;
const UNUSUAL_GROWTH_FACTOR = 3;

export function withSnapshot(
  history: SizeHistory | undefined,
  snapshot: MeasuredSnapshot,
  maxIndices: number,
): SizeHistory {
  const { uuid, startedAt, sizes } = snapshot;
  const isKept = (at: number): boolean => at > startedAt - SIZE_WINDOW && at <= startedAt;
  const samples = history?.samples.filter(([at]) => isKept(at)) ?? [];
  const total = sum([...sizes.values()]);
  const step = history && unexplainedStep({ ...history, samples }, snapshot, total);
  const steps = [...(history?.steps.filter(({ at }) => isKept(at)) ?? []), ...(step ? [step] : [])];
  return {
    uuid,
    largest: [...sizes].sort((a, b) => b[1] - a[1]).slice(0, maxIndices),
    samples: thinned([...samples, [startedAt, total]]),
    steps: mergedToFit(steps),
  };
}

function unexplainedStep(
  history: SizeHistory,
  { startedAt: at, sizes }: MeasuredSnapshot,
  total: number,
): SizeHistory['steps'][number] | undefined {
  const [previousAt, previous] = history.samples.at(-1) ?? [];
  if (previousAt === undefined || previous === undefined) return undefined;
  const before = new Map(history.largest);
  const routine = routineLosses(before, sizes);
  const change = total - previous;
  const bytes = change < 0 ? Math.min(0, change + sum([...routine].map((index) => before.get(index) ?? 0))) : change;
  if (Math.abs(bytes) <= NOISE * previous || (bytes > 0 && bytes <= usualGrowth(history.samples, at - previousAt)))
    return undefined;
  const changes = [...new Set([...before.keys(), ...sizes.keys()])]
    .filter((index) => !routine.has(index))
    .map((index) => ({ index, delta: (sizes.get(index) ?? 0) - (before.get(index) ?? 0) }))
    .filter(({ delta }) => delta / bytes > NOISE / 5)
    .sort((a, b) => Math.abs(b.delta) - Math.abs(a.delta));
  const verb = (index: string): string => (bytes > 0 ? 'grew' : sizes.has(index) ? 'shrank' : 'vanished');
  return { at, bytes, indices: changes.slice(0, NAMES_PER_STEP).map(({ index }) => `${index} ${verb(index)}`) };
}

/** With no earlier step to compare with, any growth may be the usual. */
function usualGrowth(samples: SizeHistory['samples'], elapsed: number): number {
  const steps = samples.slice(1).map(([at, bytes], position) => {
    const [earlierAt = at, earlier = bytes] = samples[position] ?? [];
    return Math.max(0, bytes - earlier) * Math.max(1, elapsed / Math.max(1, at - earlierAt));
  });
  const median = steps.sort((a, b) => a - b)[Math.floor(steps.length / 2)];
  return UNUSUAL_GROWTH_FACTOR * (median ?? Infinity);
}

const ILM_PREFIX = /^(?:(?:partial|restored|shrink-[^-]+|downsample-[^-]+)-)+/;

/** Indices that ILM mounted or shrank under a new name, and the oldest few of a rolling family, which it deletes. */
function routineLosses(before: ReadonlyMap<string, number>, now: ReadonlyMap<string, number>): Set<string> {
  const stemOf = (index: string): string => index.replace(ILM_PREFIX, '');
  const familyOf = (index: string): string => stemOf(index).replace(/\d+/g, '#');
  const remaining = groupBy([...now.keys()].map(stemOf), familyOf);
  const vanished = [...before.keys()].filter((index) => !now.has(index));
  return new Set(
    vanished.filter((index) => {
      const kin: string[] = remaining.get(familyOf(index)) ?? [];
      const lostFromFamily = vanished.filter((other) => familyOf(other) === familyOf(index)).length;
      return kin.includes(stemOf(index)) || (lostFromFamily <= kin.length && kin.every((stem) => stem > stemOf(index)));
    }),
  );
}

/** Drops the sample whose neighbours are closest, so that those kept spread evenly over the window. */
function thinned(samples: SizeHistory['samples']): SizeHistory['samples'] {
  if (samples.length <= MAX_SAMPLES) return samples;
  const spans = samples.slice(2).map(([at], position) => at - (samples[position]?.[0] ?? 0));
  return samples.toSpliced(spans.indexOf(Math.min(...spans)) + 1, 1);
}

/** Many small losses add up, so the two oldest of a kind become one. */
function mergedToFit(steps: SizeHistory['steps']): SizeHistory['steps'] {
  return [-1, 1].flatMap((sign) => {
    const [first, second, ...rest] = steps.filter(({ bytes }) => Math.sign(bytes) === sign);
    if (!first || !second || rest.length + 2 <= MAX_STEPS)
      return [first, second, ...rest].filter((step) => step !== undefined);
    const indices = [...new Set([...first.indices, ...second.indices])].slice(0, NAMES_PER_STEP);
    return [{ at: second.at, bytes: first.bytes + second.bytes, indices }, ...rest];
  });
}
