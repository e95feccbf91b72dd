import { isDeepStrictEqual } from 'node:util';
import { getSecretText } from '../aws/secret.js';
import { type Credentials, parseSecret } from '../cluster/connection/credentials.js';
import type { Report } from '../report/report.js';
import { SECOND } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import { RunFailure } from './failure-report.js';
import type { Invocation } from './invocation.js';

const MAX_SECRET_TIME = 8 * SECOND;

/** Runs the job with the secret's credentials. They are read on every run, so that a rotated secret works at once. */
export async function withSecret(
  { secretId, context }: Invocation,
  runJob: (secret?: Credentials) => Promise<Report>,
): Promise<Report> {
  if (!secretId) return runJob();
  const secret = await readSecret(secretId, context.deadline);
  const report = await runJob(secret);
  if (report.status !== 'UNKNOWN' || !report.findings.some(({ id }) => id === 'credentials_refused')) return report;
  // A rotation may have finished since the secret was read.
  const latest = await readSecret(secretId, context.deadline).catch(() => secret);
  return isDeepStrictEqual(latest, secret) ? report : runJob(latest);
}

async function readSecret(secretId: string, deadline: number): Promise<Credentials> {
  try {
    return parseSecret(await getSecretText(secretId, Math.min(deadline, Date.now() + MAX_SECRET_TIME)));
  } catch (error) {
    throw new RunFailure(
      'secret_unreadable',
      `Secret ${secretId} cannot be used: ${errorMessage(error)}`,
      'Check that it exists in this region, that the role may read and decrypt it, and that it holds JSON such as {"apiKey": "..."}. In a VPC, the function needs a route to Secrets Manager.',
    );
  }
}
