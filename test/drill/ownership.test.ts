import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { disposableCopies, markFor } from '../../lambda/drill/ownership.js';
import { hasDied, thisProcess } from '../../lambda/util/holder.js';

const run = '0123456789ab';
const name = `es-snapshot-drill-${run}-1`;
const ended = { ...thisProcess(), pid: spawnSync(process.execPath, ['--version']).pid };
const marked = (lease: object, as = name) => ({ name: as, mark: markFor(name, { run, expiresAt: 2000, ...lease }) });

it.each([
  ['a copy of a run that is over', marked({}), [run], true],
  ['a copy whose lease has expired', marked({ expiresAt: 1000 }), [], true],
  ['a copy whose process has died here', marked({ holder: ended }), [], true],
  ['a copy whose process is alive', marked({ holder: thisProcess() }), [], false],
  ['a copy of a process on another machine', marked({ holder: { ...ended, machine: 'abc' } }), [], false],
  ['a copy that a function may resume', marked({}), [], false],
  ['an index that only has the name', { name, mark: undefined }, [run], false],
  ['a clone of a copy', marked({ expiresAt: 1 }, `${name}0`), [run], false],
  ['an index behind an alias with the prefix', { name: 'orders', mark: 'v1:orders:1' }, [run], false],
  ['a copy marked by a later version', { name, mark: `v2:${name}:1` }, [run], false],
])('%s', (_, index, endedRuns, isDisposable) => {
  expect(disposableCopies([index], { now: 1000, endedRuns, hasDied })).toEqual(isDisposable ? [index.name] : []);
});
