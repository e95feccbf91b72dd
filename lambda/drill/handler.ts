import { scheduledJob } from '../runtime/invocation.js';
import { variableOf } from '../settings/declaration.js';
import { SettingsError, type Source } from '../settings/resolve.js';
import { createMemoryStore } from '../state/memory-store.js';
import { type DrillSettings, drillOptions, resolveDrillSettings } from './options.js';
import { runScheduledDrill } from './scheduled.js';

/** Invoked hourly, however rarely it drills, so that it can finish what outlasted the invocation before. */
export const handler = scheduledJob({
  job: 'drill',
  settings: functionSettings,
  run: (settings, { store = createMemoryStore(), ...context }, secret) =>
    runScheduledDrill(settings, { ...context, store }, secret),
});

function functionSettings(environment: Source): DrillSettings {
  const settings = resolveDrillSettings(environment);
  const misplaced = (['dryRun', 'snapshot', 'queryFile'] as const).find((key) => settings[key]);
  if (misplaced) throw new SettingsError(`${variableOf(misplaced, drillOptions[misplaced])} works only in a shell`);
  return settings;
}
