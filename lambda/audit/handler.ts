import type { JsonReport } from '../report/json.js';
import { deliver, keepReport, publishAlert, putMetrics } from '../runtime/deliver.js';
import { alwaysReport, type LambdaContext, startInvocation } from '../runtime/invocation.js';
import { auditOptions, resolveAuditSettings } from './options.js';
import { runAudit } from './run.js';

/** The scheduled audit. It reads the storage with the function's role, so it has no secret. */
export async function handler(event?: unknown, lambda?: LambdaContext): Promise<JsonReport> {
  const invocation = startInvocation('audit', auditOptions, event, lambda);
  const report = await alwaysReport(invocation, () =>
    runAudit(resolveAuditSettings(invocation.environment), invocation.context),
  );
  return deliver(report, invocation, [putMetrics, publishAlert, keepReport]);
}
