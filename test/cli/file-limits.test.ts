import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { StateFile } from '../../cli/state/state-file.js';
import { startScratchCluster } from '../drill/support/scratch-cluster.js';
import { run, runBinary, scratchFolder } from '../support/binary.js';
import { serve } from '../support/check.js';
import { clusterAt } from '../support/verdict-clusters.js';

const CAPPED = { NODE_OPTIONS: '--max-old-space-size=256' };
const MIB = 1024 * 1024;

const lines = (length: number, line: (n: number) => string) => Array.from({ length }, (_, n) => line(n)).join('\n');

function fileWith(content: string): string {
  const file = join(scratchFolder(), 'file.yaml');
  writeFileSync(file, content);
  return file;
}

const BOMB = `a0: &a0 [x, x, x]\n${lines(20, (n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`)}`;
const HOSTILE_YAML = [
  ['36 MB', () => `[${'1,'.repeat(18 * MIB)}1]`, 'it is larger than the limit of 2 MiB'],
  ['a million small values', () => `[${'1,'.repeat(MIB - 2)}1]`, 'more than the limit of 150000 keys'],
  ['an alias bomb', () => BOMB, 'its aliases would make the file larger than the limit of 2 MiB'],
  [
    'a circle',
    () => '- index: orders\n  query: &q { bool: { must: *q } }',
    ':2: this alias refers to a value that holds',
  ],
  [
    '30,000 keys, the last twice',
    () => `${lines(30_000, (n) => `k${n}: 1`)}\nk0: 1`,
    ':30001: this key is given twice',
  ],
] as const;

describe.each([
  ...HOSTILE_YAML,
  ['deep nesting', () => '['.repeat(100_000) + ']'.repeat(100_000), 'nested more than 100 deep'],
  ['nesting through aliases', () => `a0: &a0 1\n${lines(200, (n) => `a${n + 1}: &a${n + 1} [*a${n}]`)}`, 'nested more'],
  ['a mistake in every token', () => `[${','.repeat(149_000)}]`, ':1: not valid YAML or JSON'],
  ['a million escapes', () => `"${'\\q'.repeat(MIB - 2)}"`, 'more than the limit of 150000'],
  ['two million lines in one value', () => `|\n a${'\n'.repeat(2 * MIB - 9)} b`, 'more than the limit of 150000'],
  [
    'many merges',
    () => `- &a {a: [${'{},'.repeat(1000)}]}\n${lines(2000, () => '- {<<: *a}')}`,
    'its aliases would make',
  ],
  ['an unfilled template', () => '- index: orders\n  query: {{ mine }}', ':2: a key must be plain text'],
  ['too many aliases', () => `- &a 1\n${lines(5001, () => '- *a')}`, 'more than the limit of 5000 aliases'],
  ['a merge of a number', () => '- &a 1\n- <<: *a', '<< merges only a mapping'],
])('a query file with %s', (_, content, cause) => {
  it('is refused with the cause, before any request', async () => {
    const target = await startScratchCluster();
    const args = ['drill', '--target', target.url, '--repo', 'backups', '--query-file', fileWith(content())];
    expect(await runBinary(args, { env: CAPPED })).toEqual({
      code: 3,
      stdout: expect.stringContaining(cause),
      stderr: '',
    });
    expect(target.requests).toEqual([]);
  });
});

it('a query file just within the limits is read', async () => {
  const target = await startScratchCluster();
  const file = fileWith(`[{"index": "orders", "query": {"terms": {"id": [${'1,'.repeat(74_000)}1]}}}]`);
  const args = ['drill', '--target', target.url, '--repo', 'backups', '--query-file', file, '--dry-run'];
  expect((await runBinary(args, { env: CAPPED })).stdout).toMatch(/^OK: Dry run/);
});

it.each([
  ...HOSTILE_YAML,
  [
    '10,000 clusters',
    () => `defaults: {host: "https://a", secret: s}\nclusters:\n${lines(10_000, (n) => `- name: c${n}`)}`,
    'would hold 10000 clusters',
  ],
])('a config file with %s is refused in one line', async (_, content, cause) => {
  const env = {
    ...CAPPED,
    CDK_OUTDIR: scratchFolder(),
    CDK_CONTEXT_JSON: JSON.stringify({ config: fileWith(content()) }),
  };
  const { code, stderr } = await run(process.execPath, ['--import', 'tsx', 'infra/app.ts'], { env });
  expect([code, ...stderr.trim().split('\n')]).toEqual([1, expect.stringContaining(cause)]);
});

describe('a state file', () => {
  const stateWith = (value: string) =>
    `{"kind":"es-snapshot-check state","version":1,"items":{"a":{"revision":1,"value":${value}}}}`;

  it.each([
    ['60 MB', () => `[${'{},'.repeat(20 * MIB)}1]`, 'it is larger than the limit of 16 MiB'],
    ['five million objects', () => `[${'{},'.repeat(5 * MIB)}1]`, 'more than the limit of 1000000 keys'],
  ])('of %s is left as it is, and the verdict stands', async (_, value, cause) => {
    const [{ url }, content] = [await serve(clusterAt('OK')), stateWith(value())];
    const file = fileWith(content);
    const { code, stdout } = await runBinary(['--host', url, '--state-file', file], { env: CAPPED });
    expect([code, stdout]).toEqual([0, expect.stringContaining(cause)]);
    expect(readFileSync(file, 'utf8') === content).toBe(true);
  });

  it('just within the limits is used', async () => {
    const { url } = await serve(clusterAt('OK'));
    const file = fileWith(stateWith(`[${'{"at":1766000000000,"n":"abcdefghijklmnopqrst"},'.repeat(320_000)}1]`));
    const { code, stdout } = await runBinary(['--host', url, '--state-file', file], { env: CAPPED });
    expect([code, stdout]).toEqual([0, expect.not.stringContaining('state_file')]);
  });

  it('never grows into one that it would refuse', async () => {
    const state = new StateFile(join(scratchFolder(), 'state.json'));
    await state.write('kept', 1);
    await expect(state.write('huge', 'x'.repeat(16 * MIB))).rejects.toThrow('it is full');
    expect((await state.read('kept')).value).toBe(1);
  });
});

it.each([
  ['endless', () => '/dev/zero', 'it is larger than the limit of 1 MiB'],
  ['all beginnings', () => fileWith('-----BEGIN CERTIFICATE-----\n'.repeat(37_000)), 'has no whole'],
])('a certificate file that is %s is refused', async (_, file, cause) => {
  const { code, stdout } = await runBinary(['--ca-cert', file()], { env: CAPPED });
  expect([code, stdout]).toEqual([3, expect.stringContaining(cause)]);
});
