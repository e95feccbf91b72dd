import * as v from 'valibot';
import { declareItem } from '../state/item.js';
import type { State } from '../state/state.js';
import { hashOf } from '../util/hash.js';
import { alarmShape } from './alarm.js';

const entryShape = v.object({
  at: v.number(),
  id: v.string(),
  /** The channels that have it, or have no need of it. */
  done: v.array(v.string()),
  alarm: v.optional(alarmShape),
});

/** The newest message of a thread. */
export type ThreadEntry = v.InferOutput<typeof entryShape>;

const threadItem = declareItem({
  version: 1,
  keyOf: (name: string) => `notifier/${hashOf(name, 32)}`,
  shape: entryShape,
});

/** The messages of one alarm, or one job's alerts. SNS and Lambda deliver them at least once, and in any order. */
export class Thread {
  constructor(
    private readonly state: State,
    private readonly name: string,
  ) {}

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

  /** Undefined without the table, which may cost a repeat and never a page. */
  private async change(next: (stored: ThreadEntry | undefined) => ThreadEntry): Promise<ThreadEntry | undefined> {
    return (await this.state.update(threadItem(this.name), next))?.value;
  }
}
