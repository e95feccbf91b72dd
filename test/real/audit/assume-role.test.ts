import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { recorded } from '../../audit/support/recorded.js';
import { runBinary } from '../../support/binary.js';
import { invokeOnce } from '../../support/invoke.js';
import { type Moto, startMoto } from '../support/moto.js';
import { proxyTo } from './storage-proxy.js';

const ROLE = 'arn:aws:iam::210987654321:role/backups/Audit';
const settings = { ES_AUDIT_LOCATION: 's3://theirs', ES_AUDIT_ASSUME_ROLE: ROLE, ES_AUDIT_WARN_AGE: '36500d' };
const xmlError = (code: string, message: string) => `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;

let moto: Moto;
beforeAll(async () => {
  moto = await startMoto();
  const s3 = new S3Client({ endpoint: moto.url, forcePathStyle: true });
  await s3.send(new CreateBucketCommand({ Bucket: 'theirs' }));
  for (const [Key, Body] of recorded('es-8.19').files)
    await s3.send(new PutObjectCommand({ Bucket: 'theirs', Key, Body }));
});
afterAll(() => moto.stop());

/** moto ignores IAM, so this keeps the bucket for the holders of a session token. */
async function account({ trustsUs = true, quotesToken = false } = {}) {
  const assumptions: URLSearchParams[] = [];
  const { url } = await proxyTo(moto.url, ({ incoming, response }) => {
    const token = incoming.headers['x-amz-security-token'];
    if (incoming.headers.authorization.includes('/sts/')) {
      incoming.on('data', (body) => assumptions.push(new URLSearchParams(String(body))));
      return (
        !trustsUs &&
        response.writeHead(403).end(`<ErrorResponse>${xmlError('AccessDenied', 'Not trusted.')}</ErrorResponse>`)
      );
    }
    const isRefused = incoming.headers.authorization.includes('/s3/') && (!token || quotesToken);
    return isRefused && response.writeHead(403).end(xmlError('AccessDenied', `Token ${token} is refused.`));
  });
  return { assumptions, env: { ...settings, AWS_ENDPOINT_URL: url } };
}

it('the function, the audit and the plan read a bucket that only the role may read', async () => {
  const { env, assumptions } = await account();
  const { report } = await invokeOnce({ job: 'audit', environment: { ...env, ES_AUDIT_EXTERNAL_ID: 'ours' } });
  expect(report.label).toBe('OK');
  expect(assumptions.map((query) => [query.get('RoleArn'), query.get('ExternalId')])).toEqual([[ROLE, 'ours']]);
  expect((await runBinary(['audit'], { env })).code).toBe(0);
  expect((await runBinary(['plan'], { env })).stdout).toContain('_restore');
  expect((await runBinary(['audit'], { env: { ...env, ES_AUDIT_ASSUME_ROLE: '' } })).code).toBe(3);
});

it('a role that does not trust the caller is named, and is no loss', async () => {
  const { code, stdout, stderr } = await runBinary(['audit'], await account({ trustsUs: false }));
  expect([code, stderr]).toEqual([3, '']);
  expect(stdout).toContain(`the role ${ROLE} cannot be assumed: AccessDenied: Not trusted.`);
  expect(stdout).toContain('(storage_denied');
});

it("no error repeats the role's token", async () => {
  const { code, stdout } = await runBinary(['audit'], await account({ quotesToken: true }));
  expect([code, stdout]).toEqual([3, expect.stringMatching(/Token \S{1,20} is refused/)]);
});
