import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resolveDrillSettings } from '../../lambda/drill/options.js';
import { readQueryFile } from '../../lambda/drill/query-file.js';
import { fromEnvironment } from '../../lambda/settings/resolve.js';
import { runBinary, scratchFolder } from '../support/binary.js';
import { startScratchCluster } from './support/scratch-cluster.js';

function fileWith(content: string | Buffer): string {
  const file = join(scratchFolder(), 'queries.yaml');
  writeFileSync(file, content);
  return file;
}

describe('the command', () => {
  it("never takes the check's cluster for its target", async () => {
    const source = await startScratchCluster();
    const { code, stdout } = await runBinary(['drill', '--repo', 'backups'], { env: { ES_HOST: source.url } });
    expect([code, source.requests]).toEqual([3, []]);
    expect(stdout).toMatch(/^UNKNOWN: --target is required/);
  });

  it("keeps the source's credentials from the target, and exits with the status", async () => {
    const target = await startScratchCluster();
    const flags = ['drill', '--target', target.url, '--repo', 'backups'];
    const env = { ES_API_KEY: 'c291cmNl', ES_USER: 'source:secret', ES_BEARER_TOKEN: 'source' };
    expect(await runBinary(flags, { env })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^OK: Restored 1 of 1 index/),
    });
    expect(target.requests.filter(({ headers }) => headers.authorization)).toEqual([]);

    const queries = ['--query-file', fileWith('- index: orders\n  minHits: 11\n'), '--format', 'prometheus'];
    const failed = await runBinary([...flags, ...queries], { env: { ...env, ES_TARGET_API_KEY: 'dGFyZ2V0' } });
    expect(failed).toMatchObject({ code: 2, stdout: expect.stringMatching(/^es_snapshot_drill_status 2$/m) });
    expect(target.requests.at(-1).headers.authorization).toBe('ApiKey dGFyZ2V0');
  });
});

describe('the settings', () => {
  const resolve = (env: object) =>
    resolveDrillSettings(fromEnvironment({ ES_TARGET: 'http://127.0.0.1:9', ES_REPO: 'r', ...env }));

  it.each(['{"index":"a","query":"x:1,2"},{"index":"b"}', '[{"index":"a","query":"x:1,2"},{"index":"b"}]'])(
    'read %s',
    (text) => {
      expect(resolve({ ES_QUERY: text }).query).toEqual([
        { name: 'a', index: 'a', query: 'x:1,2', minHits: 1 },
        { name: 'b', index: 'b', minHits: 1 },
      ]);
    },
  );

  it.each([
    [{ ES_REPO: '' }, 'ES_REPO is required'],
    [{ ES_REPO: 'a,b' }, 'must name one repository'],
    [{ ES_TARGET_CLOUD_ID: 'x' }, 'not both'],
    [{ ES_INDEX: 'a*,-ab' }, 'takes no exclusions'],
    [{ ES_GIVE_UP_AFTER: '0' }, 'must be more than zero'],
    [{ ES_QUERY: 'status:paid' }, 'must look like'],
  ])('refuse %j', (env, message) => {
    expect(() => resolve(env)).toThrow(message);
  });
});

describe('a query file', () => {
  const yaml = '- index: orders\n  query: { term: { città: é } }\n  minHits: 2\n';
  const expected = [{ name: 'orders', index: 'orders', query: { term: { città: 'é' } }, minHits: 2 }];
  it.each([
    ['YAML', yaml],
    ['JSON with tabs', JSON.stringify(expected, null, '\t')],
    ['UTF-16 from Windows', Buffer.from(`\ufeff${yaml.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ])('is read as %s', (_, content) => {
    expect(readQueryFile(fileWith(content))).toEqual(expected);
  });

  it.each([
    ['', 'must hold a list'],
    ['- index: a\n- index: b\n  min_hits: 2', /query 2 in .* unknown key "min_hits". Did you mean minHits\?/],
    ['- index: a\n  minHits: 1,000', 'not a whole number'],
    ['- index: a\n  minHits: 1.000', 'minHits'],
    ['- index: a\n  query:', 'neither a query string nor Query DSL'],
    ['- index: a\n  index: b', ':2: this key is given twice'],
    ['- query: x', 'needs "index"'],
    [Buffer.from('- index: città', 'latin1'), 'save it as UTF-8'],
  ])('that holds %j is refused', (content, message) => {
    expect(() => readQueryFile(fileWith(content))).toThrow(message);
  });
});
