import * as v from 'valibot';
import { log } from '../runtime/process.js';
import type { StateStore } from '../state/store.js';
import { updateItem } from '../state/update.js';
import { SECOND } from '../util/duration.js';
import { hashOf } from '../util/hash.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import { alarmShape } from './alarm.js';

const TABLE_TIME_LIMIT = 4 * SECOND;

const entryShape = v.object({
  version: v.literal(1),
  at: v.number(),
  id: v.string(),
  /** The channels that have it, or have no need of it. */
  done: v.array(v.string()),
  alarm: v.optional(alarmShape),
});

/** The newest message of a thread. */
export type ThreadEntry = v.InferOutput<typeof entryShape>;

/** A table that fails may cost a repeat or a cause, never a page. Gives undefined then. */
export async function fromTable<Value>(
  table: StateStore | undefined,
  work: (table: StateStore) => Promise<Value>,
): Promise<Value | undefined> {
  try {
    return table && (await withTimeLimit(TABLE_TIME_LIMIT, () => work(table)));
  } catch (error) {
    log({ warning: `The state table cannot be used: ${errorMessage(error)}` });
    return undefined;
  }
}

/** The messages of one alarm, or one job's alerts. SNS and Lambda deliver them at least once, and in any order. */
export class Thread {
  private readonly key: string;

  constructor(
    private readonly table: StateStore | undefined,
    name: string,
  ) {
    this.key = `notifier/${hashOf(name, 32)}`;
  }

  /** Gives the newest entry, which is a stored one if this message is a repeat or is late. */
  async enter(entryAfter: (previous: ThreadEntry | undefined) => ThreadEntry): Promise<ThreadEntry | undefined> {
    return this.change((stored) => {
      const entry = entryAfter(stored);
      return stored && (stored.id === entry.id || stored.at > entry.at) ? stored : entry;
    });
  }

  /**
   * Records who has `entry` now, and gives the newest entry. If that is another, the `overwritten` channels may have got
   * the two in the wrong order, and so need it again.
   */
  settle(
    entry: ThreadEntry,
    done: readonly string[],
    overwritten: readonly string[],
  ): Promise<ThreadEntry | undefined> {
    return this.change((stored = entry) =>
      stored.id === entry.id
        ? { ...stored, done: [...new Set([...stored.done, ...done])] }
        : { ...stored, done: stored.done.filter((channel) => !overwritten.includes(channel)) },
    );
  }

  private change(next: (stored: ThreadEntry | undefined) => ThreadEntry): Promise<ThreadEntry | undefined> {
    return fromTable(this.table, async (table) => {
      let newest: ThreadEntry | undefined;
      await updateItem(table, this.key, (value) => {
        const parsed = v.safeParse(entryShape, value);
        const stored = parsed.success ? parsed.output : undefined;
        newest = next(stored);
        return newest === stored ? undefined : newest;
      });
      return newest;
    });
  }
}
