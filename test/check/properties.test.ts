import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, NOW, PRODUCTS, serve, verdicts } from '../support/check.js';
import { addPolicy, addRepository, addSnapshot, DAY, HOUR, healthyCluster } from '../support/cluster/index.js';

const cluster = (options = {}) => healthyCluster({ now: NOW, ...options });

describe('the verdict', () => {
  const anyCluster = fc.record({
    product: fc.constantFrom(...Object.values(PRODUCTS)),
    policies: fc.array(
      fc.record({
        repository: fc.constantFrom('a', 'b'),
        every: fc.constantFrom(HOUR, DAY, 7 * DAY),
        lastRunAgo: fc.integer({ min: 1, max: 200 }).map((hours) => hours * HOUR),
        runs: fc.nat(4),
      }),
      { maxLength: 3 },
    ),
    manual: fc.array(
      fc.record({
        repository: fc.constantFrom('a', 'b'),
        ago: fc.integer({ min: HOUR, max: 9 * DAY }),
        state: fc.constantFrom('SUCCESS', 'SUCCESS', 'PARTIAL'),
      }),
      { maxLength: 4 },
    ),
  });

  function build({ product, policies, manual }) {
    const state = cluster({ ...product, repositories: [], policies: [] });
    for (const name of ['a', 'b']) addRepository(state, { name });
    for (const [nth, policy] of policies.entries()) addPolicy(state, { name: `p${nth}`, ...policy });
    for (const snapshot of manual) addSnapshot(state, snapshot);
    return state;
  }

  it('never gets better as a backup gets older', async () => {
    const rank = { OK: 0, WARNING: 1, CRITICAL: 2 };
    await fc.assert(
      fc.asyncProperty(anyCluster, async (given) => {
        const server = await serve(build(given));
        const ranks = [];
        for (const hours of [0, 1, 20, 30, 100, 400]) {
          server.state.now = NOW + hours * HOUR;
          const { status } = await check(server);
          expect(status).not.toBe('UNKNOWN');
          ranks.push(rank[status]);
        }
        expect(ranks.at(-1)).toBe(rank.CRITICAL);
        expect(ranks).toEqual(ranks.toSorted());
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it('does not depend on the order of snapshots, repositories or policies', async () => {
    await fc.assert(
      fc.asyncProperty(anyCluster, fc.infiniteStream(fc.double({ noNaN: true })), async (given, keys) => {
        const shuffled = (list) =>
          list
            .map((item) => [keys.next().value, item])
            .sort(([a], [b]) => a - b)
            .map(([, item]) => item);
        const reorder = (body) => {
          if (body.snapshots) return { ...body, snapshots: shuffled(body.snapshots) };
          return body.policies
            ? { ...body, policies: shuffled(body.policies) }
            : Object.fromEntries(shuffled(Object.entries(body)));
        };
        const server = await serve(build(given));
        const expected = await check(server);
        server.intercept = (_request, _response, normalReply) => {
          const reply = normalReply();
          return { ...reply, body: reorder(reply.body) };
        };
        const actual = await check(server);
        expect([verdicts(actual), actual.repo, actual.lastGoodBackup]).toEqual([
          verdicts(expected),
          expected.repo,
          expected.lastGoodBackup,
        ]);
      }),
      { seed: 2, numRuns: 40 },
    );
  });
});
