import { connectionOptions } from '../settings/connection-options.js';
import type { OptionTable } from '../settings/declaration.js';
import { type JobSettings, resolveJobSettings, SettingsError, type Source } from '../settings/resolve.js';
import { age, byteSize, text, toggle, wholeNumber } from '../settings/values.js';
import { verdictOptions } from '../settings/verdict-options.js';
import { DAY } from '../util/duration.js';
import { ANALYSIS_FINDING_IDS } from './finding-ids.js';

const { timeout, ...untimedConnectionOptions } = connectionOptions;

export const analysisOptions = {
  ...untimedConnectionOptions,
  repo: { type: text('NAME'), help: 'The repository. Required.' },
  integrity: {
    type: toggle,
    help: "Check every snapshot's files (_verify_integrity) instead of the storage's behaviour. Writes nothing.",
    default: 'false',
  },
  readContents: { type: toggle, help: 'With --integrity, also read and checksum all the data.', default: 'false' },
  blobCount: { type: wholeNumber(1), help: 'How many test files to write.', default: '100' },
  maxBlobSize: { type: byteSize, help: 'The size of the largest test file.', default: '10mb' },
  maxTotalSize: { type: byteSize, help: 'The most test data to write.', default: '256mb' },
  concurrency: { type: wholeNumber(1, 1000), help: 'How many test files to write at once.', default: '4' },
  giveUpAfter: { type: age, help: 'The time limit. A bare number is hours.', default: '1h' },
  yes: { type: toggle, help: 'Write the test files without asking.', default: 'false' },
  ...verdictOptions(ANALYSIS_FINDING_IDS),
} as const satisfies OptionTable;

export type AnalysisSettings = JobSettings<typeof analysisOptions> & { readonly repo: string };

export function resolveAnalysisSettings(...sources: Source[]): AnalysisSettings {
  const settings = resolveJobSettings(analysisOptions, sources);
  const { repo, giveUpAfter } = settings;
  if (repo === undefined) throw new SettingsError('--repo is required: the repository to analyze');
  if (/[,*]|^_all$/.test(repo)) throw new SettingsError('--repo must name one repository');
  if (settings.readContents && !settings.integrity) throw new SettingsError('--read-contents needs --integrity');
  if (giveUpAfter === 0 || giveUpAfter > 7 * DAY) {
    throw new SettingsError('--give-up-after must be more than zero and at most 7d');
  }
  if (settings.maxBlobSize === 0) throw new SettingsError('--max-blob-size must be more than zero');
  if (settings.maxTotalSize < settings.maxBlobSize + settings.blobCount - 1) {
    throw new SettingsError('--max-total-size must hold one file of --max-blob-size and a byte for each of the others');
  }
  return { ...settings, repo };
}
