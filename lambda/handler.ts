import { type CheckSettings, resolveCheckSettings } from './check/options.js';
import type { runCheck } from './check/run.js';
import { scheduledJob } from './runtime/invocation.js';
import { SettingsError, type Source } from './settings/resolve.js';

/**
 * The scheduled check. `scheduledJob` reads the secret, `runCheck` gathers facts and judges them, and `scheduledJob`
 * then logs the report, puts the metrics and publishes the alert, whatever went wrong before.
 */
export const handler = scheduledJob({
  job: 'check',
  settings: functionSettings,
  run: async (...inputs) => (await loadCheck())(...inputs),
});

/** On first use, where even a failure to load it becomes a report. */
async function loadCheck(): Promise<typeof runCheck> {
  // undici parses HTTP in WebAssembly. Optimising that would take 20 to 35 MB, to speed up a dozen requests.
  (await import('node:v8')).setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  return (await import('./check/run.js')).runCheck;
}

function functionSettings(environment: Source): CheckSettings {
  const settings = resolveCheckSettings(environment);
  // The shell's default, localhost, means nothing in a function.
  if (settings.host.length === 0 && settings.cloudId === undefined)
    throw new SettingsError('neither ES_HOST nor ES_CLOUD_ID is set');
  return settings;
}
