import * as v from 'valibot';
import type { Registration } from '../../../lambda/cluster/repositories.js';
import type { OptionTable, Settings } from '../../../lambda/settings/declaration.js';
import { fromEnvironment, resolveSettings, SettingsError } from '../../../lambda/settings/resolve.js';
import { text, timeLimit } from '../../../lambda/settings/values.js';
import { parseJson } from '../../../lambda/util/json.js';

/** None starts with ES_, since those are the program's own. */
const scratchOptions = {
  repository: {
    type: text('JSON'),
    help: "The repository's type and settings, as the source has them.",
    variable: 'SCRATCH_REPOSITORY',
  },
  wait: { type: timeLimit, help: 'How long the node may take to start.', default: '10m', variable: 'SCRATCH_WAIT' },
  exitFile: {
    type: text('FILE'),
    help: 'Where the last errors of the node appear if it exits.',
    variable: 'SCRATCH_EXIT_FILE',
  },
} as const satisfies OptionTable;

const registrationShape = v.object({ type: v.string(), settings: v.record(v.string(), v.unknown()) });

export interface ScratchSettings extends Omit<Settings<typeof scratchOptions>, 'repository'> {
  readonly repository: Registration;
}

export function resolveScratchSettings(environment: NodeJS.ProcessEnv): ScratchSettings {
  const settings = resolveSettings(scratchOptions, fromEnvironment(environment));
  const parsed = v.safeParse(registrationShape, parseJson(settings.repository ?? ''));
  if (parsed.success) return { ...settings, repository: parsed.output };
  throw new SettingsError('SCRATCH_REPOSITORY must be JSON with the "type" and "settings" of the repository');
}
