import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeTargets } from '../../lambda/cluster/restore/versions.js';
import { PLAN_FINDING_IDS } from '../../lambda/plan/finding-ids.js';
import { writeTree } from '../audit/support/files.js';
import { repositoryOf } from '../audit/support/jobs.js';
import { recorded } from '../audit/support/recorded.js';
import { serveBucket } from '../audit/support/s3.js';
import { ROOT, runBinary, scratchFolder } from '../support/binary.js';
import { requestsIn } from '../support/console.js';
import { runInProcess } from '../support/in-process.js';
import { plan } from './support.js';

describe('the requests', () => {
  const policies = { policies: { some: {} } };

  it('stop the policies after the global state and before any index, and restore the users last', async () => {
    const filter = {
      'index.routing.allocation.require.box': 'hot',
      'index.routing.allocation.include._tier_preference': 'data_warm,data_hot',
    };
    const { store } = repositoryOf([
      { name: 'data', daysAgo: 2, indices: { orders: { settings: filter }, '.own': {} } },
      {
        name: 'state',
        daysAgo: 1,
        indices: ['.security-7'],
        record: { feature_states: [{ feature_name: 'security', indices: ['.security-7'] }] },
        state: {
          settings: { 'cluster.routing.allocation.exclude._ip': 'x', other: 'y' },
          index_lifecycle: policies,
          snapshot_lifecycle: policies,
        },
      },
    ]);

    const { requests, lines } = await plan(store);

    expect(lines.slice(0, 8)).toEqual([
      'PUT /_snapshot/backups',
      'POST /_snapshot/backups/state/_restore',
      'PUT /_cluster/settings',
      'POST /_ilm/stop',
      'POST /_slm/stop',
      'POST /_snapshot/backups/data/_restore',
      'POST /_snapshot/backups/data/_restore',
      'POST /_snapshot/backups/state/_restore',
    ]);
    const alone = { include_global_state: false, feature_states: ['none'] };
    expect(requests.slice(1, 8).flatMap(({ body }) => body ?? [])).toEqual([
      { ...alone, indices: '-*', include_global_state: true },
      { persistent: { 'cluster.routing.allocation.exclude._ip': null } },
      { ...alone, indices: ['orders'], ignore_index_settings: ['index.routing.allocation.require.box'] },
      { ...alone, indices: ['.own'] },
      { ...alone, indices: '-*', feature_states: ['security'] },
    ]);
  });

  it("on OpenSearch stop ISM and leave out the security plugin's index", async () => {
    const indices = ['orders', '.opendistro-ism-config', '.opendistro_security'];
    const { requests, leftOut, text } = await plan(
      repositoryOf([{ name: 'all', daysAgo: 1, indices, state: {} }]).store,
    );

    expect(requests[2].body).toEqual({ persistent: { 'plugins.index_state_management.enabled': false } });
    expect([leftOut, JSON.stringify(requests).includes('_security')]).toEqual([['.opendistro_security'], false]);
    expect(text).toContain('admin certificate');
  });

  it('keep names as text', async () => {
    const name = 'a$\u007bb}"\nDELETE x\u202e\u009b';
    const { store, lose } = repositoryOf(
      [2, 1].map((days) => ({ name: `${days}${name}?`, daysAgo: days, indices: [name] })),
    );
    lose(name, `1${name}?`);

    const { text, requests } = await plan(store, { repo: 'é%' });

    expect(text.replace(/^#.*$/gm, '')).not.toMatch(/\$\{|^DELETE/m);
    expect(text).not.toMatch(/[\u202e\u009b]/);
    expect(requestsIn(text).map(({ body, ...rest }) => ({ ...rest, body: body && JSON.parse(body) }))).toEqual(
      requests,
    );
    expect(requests[1].path.split('?')[0].split('/').map(decodeURIComponent)).toEqual([
      '',
      '_snapshot',
      'é%',
      `2${name}?`,
      '_restore',
    ]);
  });

  it("name a node's path prefix", async () => {
    expect((await plan(recorded('prefixed').store)).text).toContain('cluster.snapshot.shard.path.prefix to "blue"');
  });
});

it.each([
  [
    7100299,
    7100299,
    /^Elasticsearch 7.10.2 can .* up to 8.x. So can OpenSearch, up to 2.x. Elasticsearch 9 .*blocks.write/,
  ],
  [7172999, 6080099, /^Elasticsearch 7.17.29 can .* up to 7.x.$/],
  [8537000, 8537000, /8.11 or later, with index format 8537000\) can .* up to 9.x.$/],
  [136408427, 7100299, /^OpenSearch 2.19.6 can .* up to 2.x.$/],
  [136408427, 136408427, /up to 3.x.$/],
])('a snapshot by %d of an index by %d names its targets', (takenBy, createdBy, sentence) => {
  expect(describeTargets([takenBy], [createdBy])).toMatch(sentence);
});

describe('es-snapshot-check plan', () => {
  it('only reads the bucket, and registers it with its base path', async () => {
    const { files, home } = recorded('os-3.6');
    const bucket = await serveBucket(files);
    const { code, stdout } = await runBinary([
      'plan',
      `s3://bucket/${home}`,
      '--s3-endpoint',
      bucket.url,
      '--format',
      'json',
    ]);
    bucket.stop();

    expect(JSON.parse(stdout).requests[0].body).toEqual({
      type: 's3',
      settings: { bucket: 'bucket', base_path: 'prod/search', readonly: true },
    });
    expect([code, new Set(bucket.methods)]).toEqual([0, new Set(['GET'])]);
  });

  it.each([
    [[], 2, 'is empty'],
    [['--before', 'yesterday'], 3, 'must be a date'],
    [['--before', '2026-02-30'], 3, 'must be a date'],
    [['--repo', 'a b'], 3, '--repo must be one name'],
    [['--index=-a'], 3, 'takes no exclusions'],
  ])('prints nothing but comments for an empty folder and %j', async (flags, exit, words) => {
    const { code, stdout } = await runInProcess(['plan', scratchFolder(), ...flags]);

    expect([code, stdout.replace(/^#.*$/gm, '').trim()]).toEqual([exit, '']);
    expect(stdout).toContain(words);
  });

  it.each(['2026-03-01 14:30', '2026-03-01T14:30:00Z', '2026-03-01 14:30 UTC', '2026-03-01T15:30+01:00'])(
    'reads %s alike in any zone',
    async (before) => {
      const folder = scratchFolder();
      writeTree(folder, recorded('es-8.19').files);

      const { stdout } = await runBinary(['plan', folder, '--before', before], { env: { TZ: 'Asia/Tokyo' } });

      expect(stdout.replaceAll('\n#  ', '')).toContain('had ended by 2026-03-01 14:30 UTC');
    },
  );

  it('has a heading in the runbook for each finding', () => {
    const page = readFileSync(join(ROOT, 'docs/restore.md'), 'utf8');
    expect([...page.matchAll(/^### (\w+_\w+)$/gm)].map(([, id]) => id)).toEqual(PLAN_FINDING_IDS);
  });
});
