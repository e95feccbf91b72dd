import { saveParserMemory } from '../cluster/connection/transport.js';
import type { JsonReport } from '../report/json.js';
import { deliver, keepReport, publishAlert, putMetrics } from '../runtime/deliver.js';
import { alwaysReport, type LambdaContext, startInvocation } from '../runtime/invocation.js';
import { withClusterSecret } from '../runtime/secret.js';
import { variableOf } from '../settings/declaration.js';
import { SettingsError, type Source } from '../settings/resolve.js';
import { type DrillSettings, drillOptions, resolveDrillSettings } from './options.js';
import { runDrill } from './run.js';
import { runScheduledDrill } from './scheduled.js';

saveParserMemory();

/** Invoked hourly, however rarely it drills, so that it can finish what outlasted the invocation before. */
export async function handler(event?: unknown, lambda?: LambdaContext): Promise<JsonReport> {
  const invocation = startInvocation('drill', drillOptions, event, lambda);
  const report = await alwaysReport(invocation, () => {
    const settings = functionSettings(invocation.environment);
    const { isDryRun, context } = invocation;
    return withClusterSecret(invocation, (secret) =>
      isDryRun
        ? runDrill({ ...settings, dryRun: true }, context, secret)
        : runScheduledDrill(settings, context, secret),
    );
  });
  return deliver(report, invocation, [putMetrics, publishAlert, keepReport]);
}

function functionSettings(environment: Source): DrillSettings {
  const settings = resolveDrillSettings(environment);
  const misplaced = (['dryRun', 'snapshot', 'queryFile', 'register', 'waitForTarget'] as const).find(
    (key) => settings[key],
  );
  if (misplaced) throw new SettingsError(`${variableOf(misplaced, drillOptions[misplaced])} works only in a shell`);
  return settings;
}
