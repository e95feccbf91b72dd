import * as v from 'valibot';
import { expect, it } from 'vitest';
import { declareItem } from '../../lambda/state/item.js';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { State } from '../../lambda/state/state.js';

const item = declareItem({
  version: 1,
  keyOf: (cluster: string) => `runs#${cluster}`,
  shape: v.object({ runs: v.number() }),
  empty: { runs: 0 },
})('prod');
const countRun = (state: State) => state.update(item, ({ runs }) => ({ runs: runs + 1 }));

it('stores the fields beside the version, and writes nothing that would change nothing', async () => {
  const store = createMemoryStore();
  await new State(store).write(item, { runs: 0 });
  expect(await store.read('runs#prod')).toBeUndefined();

  for (const state of [new State(store), new State(store)]) expect(await state.write(item, { runs: 2 })).toBe(true);
  expect(await store.read('runs#prod')).toEqual({ revision: 1, value: { version: 1, runs: 2 } });
});

it.each([[{ version: 1, runs: 'many' }], [{ runs: 7 }], ['text'], [null]])(
  'reads the damaged item %j as empty, and replaces it',
  async (value) => {
    const store = createMemoryStore();
    await store.write(item.key, value);
    const state = new State(store);

    expect(await countRun(state)).toEqual({ value: { runs: 1 }, isChanged: true });
    expect(state.notChecked).toEqual([]);
  },
);

it("leaves a later release's item as it is, and says so", async () => {
  const store = createMemoryStore();
  await store.write(item.key, { version: 2, runs: 5 });
  const state = new State(store);

  expect([await state.write(item, { runs: 1 }), await state.read(item), await countRun(state)]).toEqual([
    false,
    undefined,
    undefined,
  ]);
  expect(await store.read(item.key)).toEqual({ revision: 1, value: { version: 2, runs: 5 } });
  expect(state.failure).toBe('a later release wrote the item runs#prod');
});

it('does not overwrite an item that the run went without, although the store is back', async () => {
  const store = createMemoryStore();
  await store.write(item.key, { version: 1, runs: 5 });
  const flaky = { ...store, read: () => Promise.reject(new Error('throttled')) };
  const state = new State(flaky);

  expect(await state.read(item)).toBeUndefined();
  flaky.read = store.read;
  expect(await state.write(item, { runs: 1 })).toBe(false);
  expect((await store.read(item.key)).value.runs).toBe(5);
  expect(state.notChecked).toEqual([expect.objectContaining({ reason: expect.stringContaining('throttled') })]);
});

it('gives up on a store that hangs', async () => {
  const causes = [];
  const hanging = { ...createMemoryStore(), read: () => new Promise(() => {}) };

  expect(
    await new State(hanging, { timeLimit: 10, onFailure: (cause) => causes.push(cause) }).read(item),
  ).toBeUndefined();
  expect(causes).toEqual(['no answer in time']);
});

it("overlapping runs lose none of each other's changes", async () => {
  const store = createMemoryStore();
  await Promise.all([1, 2, 3].map(() => countRun(new State(store))));
  expect(await new State(store).read(item)).toEqual({ runs: 3 });
});

it('without a store, nothing is remembered and nothing has failed', async () => {
  const state = new State(undefined);
  expect([await state.read(item), await state.write(item, { runs: 1 }), state.notChecked]).toEqual([
    undefined,
    false,
    [],
  ]);
});
