import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { DAY } from '../../lambda/util/duration.js';
import { sealed } from './support/encode.js';
import { recorded } from './support/recorded.js';
import { audit, verdicts } from './support/run.js';
import { refuse, serveBucket } from './support/s3.js';
import { syntheticFiles } from './support/synthetic.js';

const NOW = Date.parse('2027-03-10T12:00Z');
const LARGE = sealed(Buffer.alloc(200_000));
const OLDEST = 'prod/indices/index-0/0/__xxxxxxxxxxxxxindex-0-1';

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: NOW }));
afterEach(() => vi.useRealTimers());

const xml = (value): string =>
  typeof value === 'object'
    ? Object.entries(value)
        .flatMap(([name, inner]) => [inner].flat().map((item) => `<${name}>${xml(item)}</${name}>`))
        .join('')
    : String(value);
const rules = (...list: object[]) => xml({ Rule: list.map((rule) => ({ ID: 'r', Status: 'Enabled', ...rule })) });
const expiry = (Days: number, Filter = {}) => ({ Filter, Expiration: { Days } });
const move = (Days: number, StorageClass: string, Filter = {}) => ({ Filter, Transition: { Days, StorageClass } });
const under = (base: string, files) => new Map([...files].map(([path, bytes]) => [base + path, bytes]));

/** Under prod/, with three data files of 200 KB. One is 20 days old, and everything else an hour. */
async function auditBucket(
  settings: object,
  { files = under('prod/', syntheticFiles(1, 3, LARGE)), location = 'prod', options = {}, ...rest } = {},
) {
  const writtenAt = (key: string) => NOW - (key === OLDEST || key.includes('unneeded') ? 20 * DAY : DAY / 24);
  const bucket = await serveBucket(files, { settings, writtenAt, ...rest });
  onTestFinished(bucket.stop);
  return audit(`s3://bucket/${location}`, { s3Endpoint: bucket.url, ...options });
}

const withRules = (list: object[], rest = {}) => auditBucket({ lifecycle: rules(...list) }, rest);
const aboutBucket = ({ notChecked }) => notChecked.filter(({ check }) => check === 'bucket');

describe('a lifecycle rule', () => {
  it('is named with the first file that it takes, the date and the fix', async () => {
    const { findings } = await withRules([{ ...expiry(90), ...move(30, 'DEEP_ARCHIVE'), ID: 'cheap' }]);

    expect(findings[0]).toMatchObject({
      id: 'lifecycle_rule',
      severity: 'WARNING',
      subject: 'cheap',
      message: `Lifecycle rule cheap moves files to DEEP_ARCHIVE after 30 days and deletes files after 90 days. The first file that a restore needs will be archived on 2027-03-21 00:00 UTC, in 10.5 days: s3://bucket/${OLDEST}.`,
      nextStep: expect.stringMatching(/^Remove the rule.*get-bucket-lifecycle-configuration --bucket bucket$/),
    });
  });

  it.each([
    ['expires in 7.5 days', expiry(27), 'WARNING'],
    ['expires in 6.5 days', expiry(26), 'CRITICAL'],
    ['is overdue', expiry(10), 'CRITICAL'],
    ['archives at once', move(0, 'GLACIER'), 'CRITICAL'],
    ['has a date next month', { Expiration: { Date: '2027-04-10T00:00:00Z' } }, 'WARNING'],
    ['has a date that is past', { Expiration: { Date: '2020-01-01T00:00:00Z' } }, 'CRITICAL'],
    ['has a prefix in the old form', { Prefix: 'pro', Expiration: { Days: 26 } }, 'CRITICAL'],
    ['is for one index', expiry(26, { Prefix: 'prod/indices/index-0/' }), 'CRITICAL'],
    ['is for the catalogue alone', expiry(26, { Prefix: 'prod/index-' }), 'WARNING'],
    ['is for large files', expiry(26, { And: { Prefix: 'prod/', ObjectSizeGreaterThan: 100_000 } }), 'CRITICAL'],
    ['is for small files', move(26, 'GLACIER', { ObjectSizeLessThan: 100_000 }), 'WARNING'],
    ['is for larger files than any', expiry(1, { ObjectSizeGreaterThan: 200_016 }), 'NOTICE'],
  ])('that %s is judged by its first harm', async (_, rule, severity) => {
    expect(verdicts(await withRules([rule]))).toEqual([`${severity} lifecycle_rule:r`]);
  });

  it.each([
    ['is disabled', { ...expiry(1), Status: 'Disabled' }],
    ['is for a sibling', expiry(1, { Prefix: 'prod-old/' })],
    ['starts with a slash', expiry(1, { Prefix: '/prod' })],
    ["is for _verify's files", expiry(1, { Prefix: 'prod/tests-' })],
    ['is for another prefix and any size', expiry(1, { And: { Prefix: 'logs/', ObjectSizeGreaterThan: 1 } })],
    ['is for old versions', { NoncurrentVersionTransition: { NoncurrentDays: 1, StorageClass: 'GLACIER' } }],
    ['is for delete markers', { Expiration: { Days: 0, ExpiredObjectDeleteMarker: true } }],
    ...['GLACIER_IR', 'STANDARD_IA', 'ONEZONE_IA', 'INTELLIGENT_TIERING'].map((to) => [`moves to ${to}`, move(1, to)]),
  ])('that %s raises nothing', async (_, rule) => {
    const report = await withRules([rule], { options: { strict: true } });

    expect([verdicts(report), aboutBucket(report)]).toEqual([[], []]);
  });

  it('is not dated by a file that no restore needs', async () => {
    const files = under('prod/', syntheticFiles(1, 1, LARGE)).set('prod/indices/index-0/0/__unneeded', LARGE);

    expect(verdicts(await withRules([expiry(21)], { files }))).toEqual(['WARNING lifecycle_rule:r']);
  });

  it('that archives takes small files only where the bucket says so, and warns either way', async () => {
    const files = under('prod/', syntheticFiles(1, 3));
    const older = (response) =>
      response
        .setHeader('x-amz-transition-default-minimum-object-size', 'varies_by_storage_class')
        .end(xml({ LifecycleConfiguration: rules(move(7, 'GLACIER')) }));

    expect((await withRules([move(7, 'GLACIER')], { files })).findings[0]).toMatchObject({
      severity: 'WARNING',
      message: expect.stringContaining('No file that a restore needs is due yet'),
    });
    expect(verdicts(await auditBucket({ lifecycle: older }, { files }))).toEqual(['CRITICAL lifecycle_rule:r']);
  });

  it("reaches OpenSearch's shards by their hash, outside the base path", async () => {
    const { files, inIndex } = recorded('os-3.6');
    const [hash] = inIndex('constructor', '0/__')[0].split('/');
    const unused = [...'zyxwvutsrq'].find((letter) => ![...files.keys()].some((path) => path.startsWith(letter)));
    const judged = async (Prefix: string) =>
      verdicts(await withRules([expiry(3, { Prefix })], { files, location: 'prod/search' }));

    expect(await judged(hash.slice(0, 2))).toEqual(['CRITICAL lifecycle_rule:r']);
    expect(await judged(unused)).toEqual(['WARNING lifecycle_rule:r']);
    expect(await judged(`${unused}ogs/`)).toEqual([]);
  });

  it('can be muted by its name, among a thousand others', async () => {
    const others = Array.from({ length: 998 }, (_, n) => ({ ...expiry(1, { Prefix: `team-${n}/` }), ID: `team-${n}` }));

    const report = await withRules([...others, { ...expiry(1), ID: 'old, all' }, { ...expiry(90), ID: '' }], {
      options: { mute: 'lifecycle_rule:old all' },
    });

    expect([report.label, verdicts(report)]).toEqual([
      'WARNING',
      ['WARNING lifecycle_rule:1000', 'CRITICAL lifecycle_rule:old all'],
    ]);
  });
});

describe('a rule for tags', () => {
  const tagged = [expiry(26, { And: { Tag: ['a', 'b'].map((Key) => ({ Key, Value: 'yes' })) } })];

  it.each([
    [{ a: 'yes', b: 'yes', c: 'no' }, ['CRITICAL lifecycle_rule:r']],
    [{ a: 'yes', b: 'no' }, []],
  ])('and a file with %j give %j', async (tags, expected) => {
    const report = await withRules(tagged, { tags: new Map([[OLDEST, tags]]) });

    expect([verdicts(report), aboutBucket(report)]).toEqual([expected, []]);
  });

  it('is not checked beyond the first hundred files, or if tags may not be read', async () => {
    const many = await withRules(tagged, { files: under('prod/', syntheticFiles(1, 150)), tags: new Map() });
    const denied = await withRules(tagged);

    expect([many.label, denied.label]).toEqual(['OK', 'OK']);
    expect(aboutBucket(many)).toMatchObject([{ reason: expect.stringContaining('the other 55 were not asked') }]);
    expect(aboutBucket(denied)).toMatchObject([{ reason: expect.stringContaining('Grant s3:GetObjectTagging') }]);
  });
});

describe('an Intelligent-Tiering rule', () => {
  const page = (rule: object, rest = {}) => {
    const defaults = { Id: 't', Status: 'Enabled', Tiering: { AccessTier: 'ARCHIVE_ACCESS', Days: 90 } };
    return xml({ IsTruncated: false, IntelligentTieringConfiguration: { ...defaults, ...rule }, ...rest });
  };
  const storageClasses = new Map([[OLDEST, 'INTELLIGENT_TIERING']]);
  const tiering = { 'intelligent-tiering': page({}) };

  it('reaches files of that class, and those that a lifecycle rule moves there', async () => {
    const there = await auditBucket(tiering, { storageClasses });
    const moved = await auditBucket({ ...tiering, lifecycle: rules(move(30, 'INTELLIGENT_TIERING')) });

    expect(there.messages[0]).toMatch(/^Intelligent-Tiering rule t .* on 2027-05-19 12:00 UTC, in 70 days, unless/);
    expect(moved.messages[0]).toContain('on 2027-06-19 00:00 UTC');
    expect([...verdicts(there), ...verdicts(moved)]).toEqual(['WARNING tiering_rule:t', 'WARNING tiering_rule:t']);
  });

  it('warns of a move there while the files are still too small for it', async () => {
    const settings = { ...tiering, lifecycle: rules(move(0, 'INTELLIGENT_TIERING')) };

    expect(verdicts(await auditBucket(settings, { files: under('prod/', syntheticFiles(1, 1)) }))).toEqual([
      'WARNING tiering_rule:t',
    ]);
  });

  it('is CRITICAL when a file may be due, unless the audit reads every file in time', async () => {
    const old = { storageClasses, writtenAt: () => NOW - 100 * DAY };

    expect(verdicts(await auditBucket(tiering, old))).toEqual(['CRITICAL tiering_rule:t']);
    expect(verdicts(await auditBucket(tiering, { ...old, options: { readData: 5 } }))).toEqual([
      'WARNING tiering_rule:t',
    ]);
  });

  it('raises nothing for other classes or prefixes, or when it is disabled', async () => {
    expect(verdicts(await auditBucket(tiering))).toEqual([]);
    for (const rule of [{ Status: 'Disabled' }, { Filter: { Prefix: 'logs/' } }]) {
      expect(verdicts(await auditBucket({ 'intelligent-tiering': page(rule) }, { storageClasses }))).toEqual([]);
    }
  });

  it('is found on a later page', async () => {
    const first = page({ Status: 'Disabled' }, { IsTruncated: true, NextContinuationToken: 'next' });
    const pages = (response, query) => response.end(xml({ List: query.has('continuation-token') ? page({}) : first }));

    expect(verdicts(await auditBucket({ 'intelligent-tiering': pages }, { storageClasses }))).toEqual([
      'WARNING tiering_rule:t',
    ]);
  });
});

describe('rules that cannot be read', () => {
  it.each([
    [
      'are denied',
      (response) => refuse(response, 403, 'AccessDenied'),
      'Grant s3:GetLifecycleConfiguration',
      undefined,
    ],
    ['are unknown to the service', (response) => refuse(response, 501, 'NotImplemented'), 'does not tell', undefined],
    ['are answered with a listing', '<Name>bucket</Name>', 'does not tell', undefined],
    ['fail', (response) => refuse(response, 500, 'InternalError'), 'InternalError', true],
    ['never come', () => {}, 'no answer', true],
  ])('because they %s are not checked, and the files are audited', async (_, lifecycle, reason, hindered) => {
    const report = await auditBucket({ lifecycle }, { options: { strict: true, timeout: 1.5 } });

    expect(report).toMatchObject({ label: 'OK', checks: { files: 'OK', bucket: 'NOT_CHECKED' } });
    expect(aboutBucket(report).map((note) => [note.reason, note.hindered])).toEqual([
      [expect.stringContaining(reason), hindered],
    ]);
  });
});
