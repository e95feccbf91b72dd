import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { AUDIT_FINDING_IDS } from '../../lambda/audit/finding-ids.js';
import { STORAGE_FINDINGS } from '../../lambda/repository/finding-ids.js';
import { startAws } from '../support/aws/index.js';
import { clockAt, ROOT, runBinary, scratchFolder } from '../support/binary.js';
import { bundlePath, invokeOnce } from '../support/invoke.js';
import { writeTree } from './support/files.js';
import { RECORDED_AT, recorded } from './support/recorded.js';
import { refuse, serveBucket } from './support/s3.js';

function folderOf(files): string {
  const folder = scratchFolder();
  writeTree(folder, files);
  return folder;
}

describe('es-snapshot-check audit', () => {
  it('lists the restore points, whatever variables are set for the check', async () => {
    const env = {
      ES_HOST: 'not a URL',
      ES_MUTE: 'snapshot_old',
      ES_CRIT_AGE: '1s',
      ES_DEADLINE: '0.001',
      ES_TIMEOUT: 'x',
      ...clockAt(RECORDED_AT),
    };

    const { code, stdout, stderr } = await runBinary(['audit', folderOf(recorded('es-8.19').files)], { env });

    expect(stdout).toMatch(/^OK: Every file of snapshots hourly-1, nightly-2 \(3 of 5 indices\) is in /);
    expect(stdout).toMatch(/nightly-1; State: SUCCESS; Started: .* UTC; Policy: nightly; Size: [\d.]+ KiB/);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  });

  it('exits 2 on a loss, in Prometheus format too', async () => {
    const { files, inIndex } = recorded('es-8.19');
    files.delete(inIndex('constructor', '0/__')[0]);

    const { code, stdout } = await runBinary(['audit', folderOf(files), '--format', 'prometheus']);

    expect(stdout).toMatch(/^es_snapshot_audit_status\S* 2$/m);
    expect(stdout).toMatch(/^es_snapshot_audit_damaged_snapshots\S* 1$/m);
    expect(code).toBe(2);
  });

  it('shows each request with --verbose', async () => {
    const folder = scratchFolder();

    const { stderr } = await runBinary(['audit', folder, '--verbose']);

    expect(stderr).toContain(`missing  READ ${folder}/index.latest`);
    expect(stderr).toContain(`ok  LIST ${folder}/`);
  });

  it('exits 3 without a location', async () => {
    const { code, stdout, stderr } = await runBinary(['audit']);

    expect(stdout + stderr).toContain("needs the repository's location");
    expect(code).toBe(3);
  });
});

describe('the audit function', () => {
  async function invoke(files, bucketOptions = {}, earlierAws = undefined) {
    const [aws, bucket] = await Promise.all([earlierAws ?? startAws(), serveBucket(files, bucketOptions)]);
    onTestFinished(aws.stop);
    onTestFinished(bucket.stop);
    const environment = {
      ...aws.environment,
      AWS_ENDPOINT_URL_S3: bucket.url,
      CLUSTER_NAME: 'prod',
      STATE_TABLE: 'state',
      ES_AUDIT_LOCATION: 's3://bucket/prod/search',
    };
    const { report, error } = await invokeOnce({ job: 'audit', environment });
    expect(error).toBeUndefined();
    return { aws, report, metrics: Object.fromEntries(aws.metrics.map(({ name, value }) => [name, value])) };
  }

  it('alerts on a loss, and leaves the newest whole snapshot for the check', async () => {
    const { files, inIndex } = recorded('os-3.6');
    files.delete(inIndex('orders', '0/__.*part1')[0]);

    const { aws, metrics } = await invoke(files);

    expect(metrics).toMatchObject({ AuditStatus: 2, AuditCritical: 1, AuditBlind: 0, AuditDamagedSnapshots: 2 });
    expect(JSON.stringify(aws.alerts)).toContain('Index orders cannot be restored');
    expect(JSON.stringify(aws.items.get('last-audit#prod'))).toContain('nightly-1');
  });

  it('neither raises nor clears the critical alarm when access is denied', async () => {
    const intercept = (path, response) => !path.startsWith('prod/') && refuse(response, 403, 'AccessDenied');

    const { metrics } = await invoke(recorded('os-3.6').files, { intercept });

    expect(metrics).toEqual({ AuditStatus: 3, AuditBlind: 1 });
  });

  it('keeps the page for a rule open while the rules cannot be read, and closes it once the rule is gone', async () => {
    const rule = '<Rule><ID>r</ID><Status>Enabled</Status><Expiration><Days>1</Days></Expiration></Rule>';
    const aws = await startAws();
    const paged = [];
    for (const settings of [
      { lifecycle: rule },
      { lifecycle: (response) => refuse(response, 500, 'InternalError') },
      {},
    ]) {
      aws.clear();
      const { metrics } = await invoke(recorded('os-3.6').files, { settings }, aws);
      paged.push(metrics.AuditCritical);
    }

    expect(paged).toEqual([1, undefined, 0]);
  });

  it.each(['ListObjectsV2', 'BlobServiceClient', 'GoogleAuth'])("keeps %s out of the check's bundle", (name) => {
    const has = (job) => readFileSync(bundlePath(job), 'utf8').includes(name);
    expect([has('audit'), has('check')]).toEqual([true, false]);
  });
});

it('has a heading in the manual for each finding', () => {
  const headings = readFileSync(join(ROOT, 'docs/audit.md'), 'utf8').match(/(?<=^### )[a-z_]+$/gm);
  const isShared = (id: string) => id in STORAGE_FINDINGS;
  expect([...headings.filter(isShared), ...headings.filter((id) => !isShared(id))]).toEqual(AUDIT_FINDING_IDS);
});
