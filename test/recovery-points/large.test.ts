import { expect, it } from 'vitest';
import { check, judged, NOW, serve, verdicts } from '../support/check.js';
import { addIndex, HOUR, healthyCluster } from '../support/cluster/index.js';
import { largeCluster } from '../support/large-cluster.js';

it('stays within 13 reads with 20,000 snapshots', async () => {
  const cluster = await serve(
    healthyCluster({ now: NOW, product: 'opensearch', policy: { runs: 20_000, every: HOUR } }),
  );
  expect(await judged(cluster)).toEqual([]);
  expect(cluster.snapshotReads.backups).toBeLessThanOrEqual(13);
});

it('judges 50 repositories, 200 policies, 20,000 snapshots and 10,000 indices', async () => {
  const state = largeCluster(NOW);
  addIndex(state, { name: 'team3-forgotten' });
  expect(verdicts(await check(state))).toEqual(['CRITICAL policy_stalled team77', 'WARNING index_not_covered']);
});
