import { describe, expect, it } from 'vitest';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { flipped } from './support/files.js';
import { recorded } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';

describe('with stored state', () => {
  const named = { clusterName: 'prod' };

  it('the newest whole snapshot is left for the check, until there is none', async () => {
    const { files, store, matching } = recorded('es-8.19');
    const context = { store: createMemoryStore() };

    await audit(store, named, context);
    await audit(store, { ...named, snapshot: 'nightly-1' }, context);
    await audit(recorded('shallow-v1').store, named, context);
    expect((await context.store.read('last-audit#prod')).value).toMatchObject({
      restorePoint: { repository: 's3://bucket', snapshot: 'hourly-1' },
    });

    for (const path of matching(/\/__/)) files.delete(path);
    await audit(store, named, context);
    expect((await context.store.read('last-audit#prod')).value).toEqual({ version: 1, auditedAt: expect.any(Number) });
  });

  it('a corrupt file stays reported after the sample has moved on, until it is fixed', async () => {
    const { files, store, inIndex } = recorded('es-8.19');
    const context = { store: createMemoryStore() };
    const [path] = inIndex('constructor', '0/__');
    files.set(path, flipped(files.get(path)));

    await audit(store, { readData: 100 }, context);
    await audit(store, { snapshot: 'nightly-1' }, context);
    expect(verdicts(await audit(store, {}, context))).toEqual(['CRITICAL file_corrupt:constructor']);

    files.set(path, flipped(files.get(path)));
    expect(await audit(store, {}, context)).toMatchObject({ label: 'OK', coverage: { filesRead: 1 } });
    expect(await audit(store, {}, context)).toMatchObject({ label: 'OK', coverage: { filesRead: 0 } });
  });

  it('the damaged snapshots are left for the check, until they are whole again', async () => {
    const { files, store, inIndex, uuidOf } = recorded('es-8.19');
    const context = { store: createMemoryStore() };
    const [path] = inIndex('constructor', '0/__');
    const content = files.get(path);
    files.delete(path);
    await audit(store, { ...named, snapshot: 'nightly-2' }, context);
    expect((await context.store.read('audit-damaged#prod')).value.uuids).toContain(uuidOf('nightly-2'));

    files.set(path, content);
    await audit(store, { ...named, all: true }, context);
    expect((await context.store.read('audit-damaged#prod')).value.uuids).toEqual([]);
  });

  it('a store that fails costs a note, not the report', async () => {
    const fail = () => Promise.reject(new Error('table is gone'));

    const report = await audit(recorded('es-8.19').store, {}, { store: { read: fail, write: fail } });

    expect(report.label).toBe('OK');
    expect(report.notChecked.at(-1).reason).toContain('table is gone');
  });
});
