import { storageOptions } from '../repository/options.js';
import { type OptionTable, withVariables } from '../settings/declaration.js';
import { type JobSettings, resolveJobSettings, SettingsError, type Source } from '../settings/resolve.js';
import { indexPattern, moment, percent, text, toggle } from '../settings/values.js';
import { verdictOptions } from '../settings/verdict-options.js';

const { location, ...accessOptions } = storageOptions;

export const planOptions = {
  location,
  ...withVariables('ES_PLAN', {
    repo: { type: text('NAME'), help: 'The name to register the repository under.', default: 'backups' },
    index: {
      type: indexPattern,
      help: 'Bring back only the indices and data streams that match, and no global or feature state.',
      whenUnset: 'those of the current backups',
      repeatable: true,
    },
    all: {
      type: toggle,
      help: 'Bring back every index in the repository, however old its newest snapshot is.',
      default: 'false',
    },
    before: {
      type: moment,
      help: 'Use only snapshots that had ended by this time, which is UTC unless it names a zone.',
      whenUnset: 'now',
    },
    readData: {
      type: percent,
      help: 'Also read this share of the data files, and pass over a copy that fails its checksums.',
      default: '0',
    },
  }),
  ...accessOptions,
  clusterName: {
    ...verdictOptions([]).clusterName,
    help: "The audit's name for the cluster, to find its corrupt files in --state-file.",
    whenUnset: 'the location',
  },
} as const satisfies OptionTable;

export type PlanSettings = JobSettings<typeof planOptions>;

export function resolvePlanSettings(...sources: Source[]): PlanSettings {
  const settings = resolveJobSettings(planOptions, sources);
  if (/[\\/*?"<>|,#\s]|^[_-]/.test(settings.repo)) {
    throw new SettingsError(
      '--repo must be one name, without spaces or any of \\ / * ? " < > | , # and with no _ or - first',
    );
  }
  return settings;
}
