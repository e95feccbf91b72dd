// A longer run: ORACLE_RUNS=20000 npx vitest run test/recovery-points/oracle.test.ts
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, durableStore, NOW, serve, verdicts } from '../support/check.js';
import { emptyCluster, HOUR } from '../support/cluster/index.js';
import { oracle } from './oracle.js';
import { anyScenario, buildCluster } from './random-cluster.js';

const RUNS = Number(process.env.ORACLE_RUNS ?? 400);
/** These are reported when such a snapshot happens to be read, and no search looks for one. */
const INCIDENTAL = /NOTICE snapshot_empty|snapshot_in_future/;

function asOf(time: number, state) {
  const repositories = state.repositories.map((own) => ({
    ...own,
    snapshots: own.snapshots.filter(({ startedAt }) => startedAt < time),
  }));
  return { ...state, now: time, repositories };
}

it('the whole verdict is that of reading everything', { timeout: 60_000 + RUNS * 100 }, async () => {
  const server = await serve(emptyCluster());
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(anyScenario, async (scenario) => {
      const { ages, required, earlierRunHoursAgo } = scenario;
      const state = buildCluster(scenario);
      const store = earlierRunHoursAgo === undefined ? undefined : durableStore();
      const input = {
        ...ages,
        requireIndex: required,
        store,
        skipVerify: true,
        skip: ['size', 'retention', 'cluster-state', 'credentials'],
      };
      if (store) await check(Object.assign(server, { state: asOf(NOW - earlierRunHoursAgo * HOUR, state) }), input);
      const report = await check(Object.assign(server, { state }), input);
      const { late, unsaved } = report.details.recoveryPoints;
      const found = verdicts(report).filter((verdict) => !INCIDENTAL.test(verdict));
      expect({ verdicts: found.sort(), late, unsaved }).toEqual(oracle(state, scenario));
      for (const verdict of [report.status, ...found]) seen.add(verdict.split(' ').slice(0, 2).join(' '));
    }),
    { seed: Number(process.env.ORACLE_SEED ?? 20261219), numRuns: RUNS },
  );
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'OK',
      'CRITICAL required_index_not_covered',
      'WARNING index_not_covered',
      'WARNING repository_leftover',
    ]),
  );
});
