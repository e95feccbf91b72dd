import * as v from 'valibot';
import { CHARACTERS_PER_TIME, type StoredTimes } from '../recovery-points/start-times.js';
import { declareItem } from '../state/item.js';
import { MAX_STATE_BYTES, stateKey } from '../state/store.js';
import { type SizeHistory, sizeHistoryShape } from './size-history.js';

const pairs = <Value>(value: v.GenericSchema<unknown, Value>): v.GenericSchema<unknown, [string, Value][]> =>
  v.array(v.tuple([v.string(), value]));

const storedShape = v.object({
  verified: pairs(v.object({ at: v.number(), location: v.string() })),
  starts: pairs(v.string()),
  sizes: pairs(sizeHistoryShape),
  bounds: v.optional(pairs(v.string()), []),
  tiers: v.optional(pairs(v.string()), []),
  mounted: v.optional(pairs(v.string()), []),
  unmeasured: v.optional(pairs(v.string()), []),
});

/** What one check leaves for the next. It only saves load and feeds the size check: a verdict never rests on it alone. */
export interface CheckMemory {
  /** Whether a later run will see it. */
  readonly isKept: boolean;
  /** The last passing `_verify`, by repository. */
  readonly verified: Map<string, { at: number; location: string }>;
  /** By repository. */
  readonly times: Map<string, StoredTimes>;
  /** By repository: the uuid of the mounted snapshot whose turn it is to be read. */
  readonly mounted: Map<string, string>;
  /** By repository and policy. Absent where nothing outlives the process. */
  readonly sizes?: Map<string, SizeHistory>;
  /** Likewise: the uuid of a snapshot whose measuring timed out. */
  readonly unmeasured: Map<string, string>;
}

type StoredMemory = v.InferOutput<typeof storedShape>;

export const memoryItem = declareItem({
  version: 1,
  keyOf: (cluster: string) => stateKey(cluster, 'check'),
  shape: storedShape,
  empty: storedFormOf(memoryFrom(undefined, false)),
});

/** `stored` is undefined where there is no state to use. */
export function memoryFrom(stored: StoredMemory | undefined, isDurable: boolean): CheckMemory {
  const [starts, bounds, tiers] = [new Map(stored?.starts), new Map(stored?.bounds), new Map(stored?.tiers)];
  const times = [...starts.keys(), ...bounds.keys(), ...tiers.keys()].map((name): [string, StoredTimes] => [
    name,
    { starts: starts.get(name) ?? '', bounds: bounds.get(name) ?? '', tiers: tiers.get(name) ?? '' },
  ]);
  return {
    isKept: stored !== undefined,
    verified: new Map(stored?.verified),
    times: new Map(times),
    mounted: new Map(stored?.mounted),
    sizes: stored && isDurable ? new Map(stored?.sizes) : undefined,
    unmeasured: new Map(stored?.unmeasured),
  };
}

/** Where it does not all fit, the oldest times go first: forgetting them costs only reads. */
export function storedFormOf({ verified, times, mounted, sizes, unmeasured }: CheckMemory): StoredMemory {
  const stored: StoredMemory = {
    verified: [...verified],
    starts: [],
    sizes: [...(sizes ?? [])],
    bounds: [],
    tiers: [],
    mounted: [...mounted],
    unmeasured: [...unmeasured],
  };
  const bytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  while (stored.sizes.length > 0 && bytes(stored) > MAX_STATE_BYTES)
    stored.sizes.length = Math.floor(stored.sizes.length * 0.9);
  let room = MAX_STATE_BYTES - bytes(stored);
  for (const field of ['starts', 'tiers', 'bounds'] as const) {
    for (const [repository, { [field]: packed }] of times) {
      room -= bytes([repository, '']) + 1;
      const kept = packed.slice(0, Math.max(0, room - (room % CHARACTERS_PER_TIME)));
      room -= kept.length;
      if (kept !== '') stored[field].push([repository, kept]);
    }
  }
  return stored;
}
