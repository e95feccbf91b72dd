import type { StateStore } from './store.js';

const MAX_CONFLICTS = 5;

/** Changes an item without losing another run's change. `change` may run again, and returns undefined to leave it. */
export async function updateItem(
  store: StateStore,
  key: string,
  change: (stored: unknown) => object | undefined,
): Promise<void> {
  for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
    const stored = await store.read(key);
    const changed = change(stored?.value);
    if (!changed || (await store.write(key, changed, stored?.revision ?? 0))) return;
  }
  throw new Error('other runs keep changing the state');
}
