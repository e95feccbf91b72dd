import { type CheckSettings, checkOptions, resolveCheckSettings } from './check/options.js';
import { runCheck } from './check/run.js';
import { saveParserMemory } from './cluster/connection/transport.js';
import type { JsonReport } from './report/json.js';
import { deliver, keepReport, publishAlert, putMetrics } from './runtime/deliver.js';
import { isHeartbeat, keepStatus, repeatStatus } from './runtime/heartbeat.js';
import { alwaysReport, type LambdaContext, startInvocation } from './runtime/invocation.js';
import { withClusterSecret } from './runtime/secret.js';
import { SettingsError, type Source } from './settings/resolve.js';

saveParserMemory();

/** The scheduled check: secret, checks, metrics, alert. It throws only when its own delivery failed. */
export async function handler(event?: unknown, lambda?: LambdaContext): Promise<JsonReport | undefined> {
  const invocation = startInvocation('check', checkOptions, event, lambda);
  if (isHeartbeat(event)) return void (await repeatStatus(invocation));
  const report = await alwaysReport(invocation, () => {
    const settings = functionSettings(invocation.environment);
    return withClusterSecret(invocation, (secret) => runCheck(settings, invocation.context, secret));
  });
  return deliver(report, invocation, [putMetrics, publishAlert, keepReport, keepStatus]);
}

function functionSettings(environment: Source): CheckSettings {
  const settings = resolveCheckSettings(environment);
  // The shell's default, localhost, means nothing in a function.
  if (settings.host.length === 0 && settings.cloudId === undefined)
    throw new SettingsError('neither ES_HOST nor ES_CLOUD_ID is set');
  return settings;
}
