import { rejectReversedAges } from '../settings/ages.js';
import { connectionOptions } from '../settings/connection-options.js';
import type { OptionTable } from '../settings/declaration.js';
import { type JobSettings, resolveJobSettings, SettingsError, type Source } from '../settings/resolve.js';
import { age, choice, percent, text, timeLimit, toggle, wholeNumber } from '../settings/values.js';
import { verdictOptions } from '../settings/verdict-options.js';
import { HOUR } from '../util/duration.js';
import { CHECK_FINDING_IDS, OPTIONAL_CHECKS } from './finding-ids.js';

export const DEFAULT_WARN_AGE = 25 * HOUR;
export const DEFAULT_CRIT_AGE = 49 * HOUR;

export const checkOptions = {
  ...connectionOptions,
  repo: { type: text('NAME'), help: 'A repository to judge.', whenUnset: 'all', repeatable: true },
  slmPolicy: {
    type: text('NAME'),
    help: 'Judge only this policy, and freshness by its snapshots only.',
    whenUnset: 'all',
  },
  warnAge: {
    type: age,
    help: 'WARNING when the newest good snapshot is older. A bare number is hours; also 90m, 1h30m, 2d, 1w.',
    whenUnset: '25, or by a sparser schedule',
  },
  critAge: {
    type: age,
    help: 'CRITICAL when the newest good snapshot is older.',
    whenUnset: '49, or by a sparser schedule',
  },
  slmGrace: { type: wholeNumber(1, 1000), help: 'How many missed runs in a row are CRITICAL.', default: '2' },
  skipVerify: { type: toggle, help: 'Do not call _verify, the only request that writes.', default: 'false' },
  skipSlm: { type: toggle, help: 'Do not judge policies.', default: 'false' },
  skip: { type: choice(...OPTIONAL_CHECKS), help: 'Leave out one of the further checks.', repeatable: true },
  verifyEvery: {
    type: age,
    help: 'Let a passing _verify stand for this long. Needs stored state.',
    whenUnset: 'each run',
  },
  requireIndex: {
    type: text('PATTERN'),
    help: 'CRITICAL if a matching index or data stream is in no snapshot, was last saved before the critical age, or if none matches.',
    repeatable: true,
  },
  listIndices: {
    type: toggle,
    help: 'List each index with the snapshot that it would be restored from.',
    default: 'false',
    shellOnly: true,
  },
  sizeDeviation: {
    type: percent,
    help: "WARNING when the newest snapshot is this far off its policy's 30-day mean.",
    default: '30',
  },
  minSnapshots: { type: wholeNumber(1), help: 'WARNING when a repository has fewer restore points.' },
  deadline: { type: timeLimit, help: 'The time limit for the whole run.', default: '55', shellOnly: true },
  ...verdictOptions(CHECK_FINDING_IDS),
} as const satisfies OptionTable;

export type CheckSettings = JobSettings<typeof checkOptions>;

export function resolveCheckSettings(...sources: Source[]): CheckSettings {
  const settings = resolveJobSettings(checkOptions, sources);
  rejectReversedAges(settings);
  if (settings.requireIndex.length > 0 && settings.skip.includes('coverage')) {
    throw new SettingsError('a required index cannot be checked while coverage is skipped; drop one of the two');
  }
  return settings;
}
