import type { RunContext } from '../../runtime/context.js';
import { BlobError } from '../problem.js';
import type { BlobStore } from './blob-store.js';

/** Tells `onRequest` of each listing and read when it ends. */
export function tracedStore(store: BlobStore, onRequest: NonNullable<RunContext['onRequest']>): BlobStore {
  async function* traced<Item>(verb: string, path: string, items: AsyncIterable<Item>): AsyncGenerator<Item> {
    const start = performance.now();
    let result = 'abandoned';
    try {
      yield* items;
      result = 'ok';
    } catch (error) {
      if (error instanceof BlobError) result = error.kind;
      throw error;
    } finally {
      onRequest({ request: `${verb} ${store.describe(path)}`, result, durationMs: performance.now() - start });
    }
  }
  const { checksum } = store;
  return {
    ...store,
    checksum: checksum && ((path, signal) => traced('READ', path, checksum(path, signal))),
    list: (folder, signal) => traced('LIST', folder, store.list(folder, signal)),
    read: (path, signal) => traced('READ', path, store.read(path, signal)),
  };
}
