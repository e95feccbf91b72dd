import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BlobError } from '../../lambda/audit/problem.js';
import { describeTargets } from '../../lambda/cluster/restore/versions.js';
import { PLAN_FINDING_IDS } from '../../lambda/plan/finding-ids.js';
import { resolvePlanSettings } from '../../lambda/plan/options.js';
import { planFromStore } from '../../lambda/plan/run.js';
import { renderConsole } from '../../lambda/report/console.js';
import { toJsonReport } from '../../lambda/report/json.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { createMemoryStore } from '../../lambda/state/memory-store.js';
import { DAY } from '../../lambda/util/duration.js';
import { flipped, writeTree } from '../audit/support/files.js';
import { mountedFrom, repositoryOf } from '../audit/support/jobs.js';
import { recorded, watched } from '../audit/support/recorded.js';
import { audit, verdicts } from '../audit/support/run.js';
import { serveBucket } from '../audit/support/s3.js';
import { ROOT, runBinary, scratchFolder } from '../support/binary.js';
import { requestsIn } from '../support/console.js';

async function plan(store, options = {}, context = {}) {
  const report = await planFromStore(store, resolvePlanSettings(fromObject(options)), {
    deadline: Date.now() + 60_000,
    ...context,
  });
  const json = toJsonReport(report);
  return {
    ...json,
    text: renderConsole(report),
    sources: json.parts?.map(({ name, restoredAs, snapshot }) => `${restoredAs ?? name} from ${snapshot}`),
    lines: json.requests.map(({ method, path }) => `${method} ${path.split('?')[0]}`),
  };
}

const RUNS = [
  { name: 'ancient', daysAgo: 90, indices: ['gone'] },
  { name: 'nightly-1', daysAgo: 2, indices: ['orders', 'logs'], policy: 'nightly', state: {} },
  { name: 'nightly-2', daysAgo: 1, indices: ['orders', 'logs'], policy: 'nightly', state: {} },
  { name: 'hourly', daysAgo: 0.1, indices: ['logs'] },
];
const daysAgo = (days: number, seconds = 0) => new Date(Date.now() - days * DAY + seconds * 1000).toISOString();

describe('what a plan brings back', () => {
  it.each([
    [{}, ['logs from hourly', '_global_state from nightly-2', 'orders from nightly-2']],
    [{ all: true }, ['logs from hourly', '_global_state from nightly-2', 'orders from nightly-2', 'gone from ancient']],
    [{ index: ['ord*', 'gone'] }, ['orders from nightly-2', 'gone from ancient']],
    [{ before: daysAgo(1, 30) }, ['_global_state from nightly-1', 'logs from nightly-1', 'orders from nightly-1']],
    [{ before: daysAgo(1, 90), index: 'logs' }, ['logs from nightly-2']],
  ])('with %j', async (options, sources) => {
    expect(await plan(repositoryOf(RUNS).store, options)).toMatchObject({ label: 'OK', findings: [], sources });
  });

  it('says how old each part is, what is left out, and what there is to move', async () => {
    const { text, leftOut, bytes } = await plan(repositoryOf(RUNS).store);

    expect(text).toMatch(/^# From hourly, 2.4 h old \(.* UTC\), 23 B: 1 index \(logs\)\.$/m);
    expect(text).toContain('# Left out: gone, being no longer in the current backups');
    expect([leftOut, bytes]).toEqual([['gone'], 46]);
  });

  it.each([
    [{ index: 'ordres' }, 'CRITICAL index_not_in_snapshot:ordres'],
    [{ before: '2001-01-01' }, 'CRITICAL no_restore_point'],
  ])('is nothing with %j', async (options, verdict) => {
    const report = await plan(repositoryOf(RUNS).store, options);
    expect([verdicts(report), report.requests]).toEqual([[verdict], []]);
  });

  it('is taken from a partial snapshot only as a last resort', async () => {
    const record = { state: 'PARTIAL', failures: [{ index: 'red', shard_id: 0 }] };
    const { store } = repositoryOf([
      ...RUNS.slice(2),
      { name: 'partial', daysAgo: 0.5, indices: ['orders', 'new', 'red'], record },
    ]);

    expect(await plan(store)).toMatchObject({ leftOut: ['new', 'red'], findings: [{ id: 'newer_partial_snapshot' }] });
    const all = await plan(store, { all: true });
    expect(all.sources).toEqual(expect.arrayContaining(['new from partial', 'orders from nightly-2']));
    expect(verdicts(all)).toContain('CRITICAL cannot_be_restored:red');
  });

  it('has no mounted index whose data is elsewhere, and says so', async () => {
    const indices = { orders: {}, here: mountedFrom('ancient', 'gone'), there: mountedFrom('tier', 'old') };
    const report = await plan(repositoryOf([RUNS[0], { name: 'last', daysAgo: 1, indices, state: {} }]).store);

    expect(verdicts(report)).toEqual(['WARNING mounted_elsewhere']);
    expect(report.requests.flatMap(({ body }) => (Array.isArray(body?.indices) ? [body.indices] : []))).toEqual([
      ['here'],
      ['orders'],
    ]);
  });
});

describe('copies from different times', () => {
  const stream = (...indices: string[]) => ({
    indices,
    record: { data_streams: ['ev'] },
    state: { data_stream: { data_stream: { ev: { indices: indices.map((index_name) => ({ index_name })) } } } },
  });
  const [first, second, third] = [1, 2, 3].map((n) => `.ds-ev-00000${n}`);

  it('keep a data stream whose backing indices a later job saved by name', async () => {
    const report = await plan(
      repositoryOf([
        { name: 'older', daysAgo: 3, ...stream(first, second) },
        { name: 'whole', daysAgo: 2, ...stream(second) },
        { name: 'by-name', daysAgo: 1, indices: [second, third] },
      ]).store,
    );

    expect(report.sources).toEqual([
      `recovered-${second} from by-name`,
      `recovered-${third} from by-name`,
      '_global_state from whole',
      'ev from whole',
    ]);
    expect(report.text).toContain(`Left out: ${first}, being no longer part of their data stream`);
  });

  it('are named where an alias may have moved between them', async () => {
    const runs = ['u1', 'u2'].map((index, n) => ({
      name: `job${'ab'[n]}`,
      daysAgo: 2 - n,
      indices: { [index]: { aliases: { u: {} } } },
      state: {},
    }));

    expect((await plan(repositoryOf(runs).store)).findings).toMatchObject([
      { id: 'alias_may_have_moved', message: expect.stringContaining('u (u1, u2)') },
    ]);
  });

  it('may be newer in a snapshot whose record and time are lost', async () => {
    const { store, files } = repositoryOf(RUNS, { hasTimes: false });
    files.delete('snap-nightly-2.dat');

    expect(verdicts(await plan(store))).toEqual(['WARNING falls_back:nightly-2']);
  });
});

describe('after damage, a plan', () => {
  it.each([
    ['a data file', ['indices/orders/0/__nightly-2'], ['WARNING falls_back:orders']],
    ['the global state', ['meta-nightly-2.dat'], ['WARNING falls_back:_global_state']],
    ["a snapshot's record", ['snap-hourly.dat'], ['WARNING falls_back:logs']],
    [
      'every copy',
      ['indices/orders/0/__nightly-2', 'indices/orders/meta-nightly-1.dat'],
      ['CRITICAL cannot_be_restored:orders'],
    ],
    ['a copy that it does not need', ['indices/logs/0/__nightly-2'], []],
  ])('says what the loss of %s costs, and still brings back the rest', async (_, paths, expected) => {
    const { store, files } = repositoryOf(RUNS);
    for (const path of paths) files.delete(path);

    const report = await plan(store);

    expect(verdicts(report)).toEqual(expected);
    for (const path of expected.length > 0 ? paths.slice(0, 1) : [])
      expect(report.messages[0]).toContain(`${path} is missing`);
    expect(report.sources).toHaveLength(report.label === 'CRITICAL' ? 2 : 3);
  });

  it('does not go back for what it merely cannot see', async () => {
    const store = watched(repositoryOf(RUNS).store, (path) => {
      if (path.startsWith('indices/orders/')) throw new BlobError('denied', 'may not be read');
    });

    expect(await plan(store)).toMatchObject({
      label: 'UNKNOWN',
      sources: expect.arrayContaining(['orders from nightly-2']),
    });
  });

  it('passes over a file that an audit found corrupt', async () => {
    const { store, files, dataFile } = repositoryOf(RUNS);
    files.set(dataFile('orders', 'nightly-2'), flipped(files.get(dataFile('orders', 'nightly-2'))));
    const context = { store: createMemoryStore() };
    await audit(store, { readData: 100 }, context);

    expect(verdicts(await plan(store, {}, context))).toEqual(['WARNING falls_back:orders']);
    expect((await plan(store, { clusterName: 'other' }, context)).text).toContain('has no audit of other');
  });
});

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
    const { code, stdout } = await runBinary(['plan', scratchFolder(), ...flags]);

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
