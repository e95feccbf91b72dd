// One run's use of stored state.
//
// Invariants:
// 1. No call rejects or hangs. One that fails gives undefined or false, and `failure` says why.
// 2. An item that could not be read is never overwritten.
// 3. That includes one that a later release wrote, which will want it back after a rollback.

import * as v from 'valibot';
import { SECOND } from '../util/duration.js';
import { isMapping } from '../util/json.js';
import { errorMessage } from '../util/phrases.js';
import { withTimeLimit } from '../util/time-limit.js';
import type { StateItem } from './item.js';
import type { StateStore } from './store.js';

const USUAL_TIME_LIMIT = 4 * SECOND;
const MAX_CONFLICTS = 5;

interface StateOptions {
  /** Shortens the store's own limit for one call. */
  readonly timeLimit?: number;
  /** For a caller that has no report to put `notChecked` in. */
  readonly onFailure?: (cause: string) => void;
}

export class State {
  /** Why the first call that failed did. */
  failure: string | undefined;
  /** By key, the JSON that this run last saw there. Undefined for an item that it tried to read, and could not. */
  private readonly seen = new Map<string, string | undefined>();

  constructor(
    private readonly store: StateStore | undefined,
    private readonly options: StateOptions = {},
  ) {}

  /** What the run's report says of a failure. It is no news about the backups, so it sets no status. */
  get notChecked(): { check: string; subject: string; reason: string }[] {
    if (this.failure === undefined) return [];
    return [{ check: 'run', subject: 'stored state', reason: `The stored state could not be used: ${this.failure}` }];
  }

  read<Value>(item: StateItem<Value>): Promise<Value | undefined> {
    return this.attempt(async (store) => (await this.load(store, item)).value);
  }

  /** Replaces the item, unless it would stay the same. Tells whether the store now holds the value. */
  async write<Value>(item: StateItem<Value>, value: Value): Promise<boolean> {
    const { key, version } = item;
    const isStored = await this.attempt(async (store) => {
      if (!this.seen.has(key)) await this.load(store, item);
      if (this.seen.get(key) === undefined) return false;
      const json = JSON.stringify(value);
      if (json !== this.seen.get(key)) await store.write(key, { version, ...value });
      this.seen.set(key, json);
      return true;
    });
    return isStored === true;
  }

  /** Changes an item without losing another run's change. `change` may run again, and gives undefined to leave it. */
  update<Value>(
    item: StateItem<Value>,
    change: (stored: Value | undefined) => Value | undefined,
  ): Promise<{ value: Value | undefined; isChanged: boolean } | undefined> {
    const { key, version } = item;
    return this.attempt(async (store) => {
      for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
        const { value, revision } = await this.load(store, item);
        const changed = change(value);
        if (!changed || JSON.stringify(changed) === this.seen.get(key)) return { value, isChanged: false };
        if (!(await store.write(key, { version, ...changed }, revision))) continue;
        this.seen.set(key, JSON.stringify(changed));
        return { value: changed, isChanged: true };
      }
      throw new Error('other runs keep changing the state');
    });
  }

  private async load<Value>(
    store: StateStore,
    { key, version, shape, empty }: StateItem<Value>,
  ): Promise<{ value: Value | undefined; revision: number }> {
    this.seen.set(key, undefined);
    const stored = await store.read(key);
    const storedVersion = isMapping(stored?.value) ? stored.value.version : undefined;
    if (Number(storedVersion) > version) throw new Error(`a later release wrote the item ${key}`);
    const parsed = v.safeParse(shape, stored?.value);
    const value = storedVersion === version && parsed.success ? parsed.output : empty;
    this.seen.set(key, JSON.stringify(value ?? null));
    return { value, revision: stored?.revision ?? 0 };
  }

  private async attempt<Value>(work: (store: StateStore) => Promise<Value>): Promise<Value | undefined> {
    const { store, options } = this;
    if (!store) return undefined;
    const timeLimit = Math.min(store.timeLimit ?? USUAL_TIME_LIMIT, options.timeLimit ?? Infinity);
    try {
      return await withTimeLimit(timeLimit, () => work(store));
    } catch (error) {
      this.failure ??= errorMessage(error);
      options.onFailure?.(errorMessage(error));
      return undefined;
    }
  }
}
