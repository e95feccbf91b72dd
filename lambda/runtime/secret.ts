import { isDeepStrictEqual } from 'node:util';
import { getSecretText } from '../aws/secret.js';
import { type Credentials, parseSecret } from '../cluster/connection/credentials.js';
import type { Report } from '../report/report.js';
import { SECOND } from '../util/duration.js';
import { errorMessage } from '../util/phrases.js';
import { RunFailure } from './failure-report.js';
import type { Invocation } from './invocation.js';

const MAX_SECRET_TIME = 8 * SECOND;

/** What one kind of secret holds. */
export interface SecretForm<Secret> {
  /** Throws an error that does not quote the text. */
  parse(text: string): Secret;
  /** Continues "it holds ...". */
  readonly expected: string;
  /** The finding that says that its credentials were turned down. */
  readonly refusal: string;
}

const CLUSTER_SECRET: SecretForm<Credentials> = {
  parse: parseSecret,
  expected: 'JSON such as {"apiKey": "..."}',
  refusal: 'credentials_refused',
};

export function withClusterSecret(
  { secretId, context }: Invocation,
  runJob: (secret?: Credentials) => Promise<Report>,
): Promise<Report> {
  return secretId ? withSecret(secretId, CLUSTER_SECRET, context.deadline, runJob) : runJob();
}

/** Runs the job with the secret's credentials. They are read on every run, so that a rotated secret works at once. */
export async function withSecret<Secret>(
  secretId: string,
  form: SecretForm<Secret>,
  deadline: number,
  runJob: (secret: Secret) => Promise<Report>,
): Promise<Report> {
  const secret = await readSecret(secretId, form, deadline);
  const report = await runJob(secret);
  if (report.status !== 'UNKNOWN' || !report.findings.some(({ id }) => id === form.refusal)) return report;
  // A rotation may have finished since the secret was read.
  const latest = await readSecret(secretId, form, deadline).catch(() => secret);
  return isDeepStrictEqual(latest, secret) ? report : runJob(latest);
}

async function readSecret<Secret>(secretId: string, form: SecretForm<Secret>, deadline: number): Promise<Secret> {
  try {
    return form.parse(await getSecretText(secretId, Math.min(deadline, Date.now() + MAX_SECRET_TIME)));
  } catch (error) {
    throw new RunFailure(
      'secret_unreadable',
      `Secret ${secretId} cannot be used: ${errorMessage(error)}`,
      `Check that it exists (one in another region needs its ARN), that the role may read and decrypt it, and that it holds ${form.expected}. In a VPC, the function needs a route to Secrets Manager.`,
    );
  }
}
