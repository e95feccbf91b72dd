import * as v from 'valibot';
import { CHARACTERS_PER_START } from '../recovery-points/remembered-starts.js';
import { MAX_STATE_BYTES, type StateStore, stateKey } from '../state/store.js';
import { type SizeHistory, sizeHistoryShape } from './size-history.js';

const VERSION = 1;

const pairs = <Value>(value: v.GenericSchema<unknown, Value>): v.GenericSchema<unknown, [string, Value][]> =>
  v.array(v.tuple([v.string(), value]));

const storedShape = v.object({
  version: v.literal(VERSION),
  verified: pairs(v.object({ at: v.number(), location: v.string() })),
  starts: pairs(v.string()),
  sizes: pairs(sizeHistoryShape),
});

/** What one check leaves for the next. It only saves load and feeds the size check: a verdict never rests on it alone. */
export interface CheckMemory {
  /** The last passing `_verify`, by repository. */
  readonly verified: Map<string, { at: number; location: string }>;
  /** The search's remembered start times, by repository. */
  readonly starts: Map<string, string>;
  /** By repository and policy. Absent where nothing outlives the process. */
  readonly sizes?: Map<string, SizeHistory>;
}

export interface LoadedMemory {
  readonly memory: CheckMemory;
  /** Writes the memory back, if it changed. */
  save(): Promise<void>;
}

export function noMemory(): LoadedMemory {
  return { memory: { verified: new Map(), starts: new Map() }, save: () => Promise.resolve() };
}

export async function loadMemory(store: StateStore, cluster: string): Promise<LoadedMemory> {
  const key = stateKey(cluster, 'check');
  const { value } = (await store.read(key)) ?? {};
  // A later release wrote it, and will want it back after a rollback.
  if (v.is(v.object({ version: v.pipe(v.number(), v.gtValue(VERSION)) }), value)) return noMemory();
  const parsed = v.safeParse(storedShape, value);
  const stored = parsed.success ? parsed.output : undefined;
  const memory = {
    verified: new Map(stored?.verified),
    starts: new Map(stored?.starts),
    sizes: store.durable ? new Map(stored?.sizes) : undefined,
  };
  const before = JSON.stringify(toStored(memory));
  return {
    memory,
    async save() {
      const after = toStored(memory);
      if (JSON.stringify(after) !== before) await store.write(key, after);
    },
  };
}

/** Where it does not all fit, the oldest start times go first: forgetting them costs only reads. */
function toStored({ verified, starts, sizes }: CheckMemory): v.InferOutput<typeof storedShape> {
  const stored = {
    version: VERSION,
    verified: [...verified],
    starts: [],
    sizes: [...(sizes ?? [])],
  } satisfies v.InferOutput<typeof storedShape>;
  const bytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  while (stored.sizes.length > 0 && bytes(stored) > MAX_STATE_BYTES)
    stored.sizes.length = Math.floor(stored.sizes.length * 0.9);
  let room = MAX_STATE_BYTES - bytes(stored);
  const fitting = [...starts].flatMap(([repository, packed]): [string, string][] => {
    room -= bytes([repository, '']) + 1;
    const kept = packed.slice(0, Math.max(0, room - (room % CHARACTERS_PER_START)));
    room -= kept.length;
    return kept === '' ? [] : [[repository, kept]];
  });
  return { ...stored, starts: fitting };
}
