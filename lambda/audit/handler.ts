import type { JsonReport } from '../report/json.js';
import type { Report } from '../report/report.js';
import { locationOf } from '../repository/storage/open-store.js';
import { storageSecretForm } from '../repository/storage/secret.js';
import { deliver, keepReport, publishAlert, putMetrics } from '../runtime/deliver.js';
import { alwaysReport, type Invocation, type LambdaContext, startInvocation } from '../runtime/invocation.js';
import { withSecret } from '../runtime/secret.js';
import { auditOptions, resolveAuditSettings } from './options.js';
import { runAudit } from './run.js';

/** The scheduled audit. Without a secret, it reads S3 with the function's role. */
export async function handler(event?: unknown, lambda?: LambdaContext): Promise<JsonReport> {
  const invocation = startInvocation('audit', auditOptions, event, lambda);
  const report = await alwaysReport(invocation, () => audit(invocation));
  return deliver(report, invocation, [putMetrics, publishAlert, keepReport]);
}

function audit({ environment, context, secretId }: Invocation): Promise<Report> {
  const settings = resolveAuditSettings(environment);
  const { kind } = locationOf(settings);
  if (secretId === undefined || kind === 'folder') return runAudit(settings, context);
  return withSecret(secretId, storageSecretForm(kind), context.deadline, (secret) =>
    runAudit(settings, context, secret),
  );
}
