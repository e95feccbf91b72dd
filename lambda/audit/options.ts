import { storageOptions } from '../repository/options.js';
import { rejectReversedAges } from '../settings/ages.js';
import { type OptionTable, withVariables } from '../settings/declaration.js';
import { type JobSettings, resolveJobSettings, type Source } from '../settings/resolve.js';
import { age, indexPattern, percent, text, toggle } from '../settings/values.js';
import { verdictOptions } from '../settings/verdict-options.js';
import { AUDIT_FINDING_IDS } from './finding-ids.js';

const { location, ...accessOptions } = storageOptions;
const { clusterName, mute, strict } = verdictOptions(AUDIT_FINDING_IDS);

/** The variables are `ES_AUDIT_<FLAG>`, so that a shell set up for the check (its ages, mutes, deadline) is harmless. */
export const auditOptions = {
  location,
  ...withVariables('ES_AUDIT', {
    snapshot: {
      type: text('NAME'),
      help: 'A snapshot to audit.',
      whenUnset: 'the newest good one of each index and of each policy',
      repeatable: true,
    },
    index: {
      type: indexPattern,
      help: 'Audit only the indices and data streams that match, however old their newest snapshot is.',
      whenUnset: 'those of the current backups',
      repeatable: true,
    },
    all: { type: toggle, help: 'Audit every snapshot, and report the bytes that none refers to.', default: 'false' },
    readData: {
      type: percent,
      help: 'Also read this share of the data files and verify their checksums. The sample moves on each day.',
      default: '0',
    },
    warnAge: {
      type: age,
      help: 'WARNING when the newest good snapshot is older. A bare number is hours; also 90m, 1h30m, 2d, 1w.',
      whenUnset: 'without --crit-age, 8 days or three usual gaps, whichever is longer',
    },
    critAge: { type: age, help: 'CRITICAL when the newest good snapshot is older.', whenUnset: 'not judged' },
  }),
  ...accessOptions,
  clusterName: { ...clusterName, whenUnset: 'the location' },
  ...withVariables('ES_AUDIT', { mute, strict }),
} as const satisfies OptionTable;

export type AuditSettings = JobSettings<typeof auditOptions>;

export function resolveAuditSettings(...sources: Source[]): AuditSettings {
  const settings = resolveJobSettings(auditOptions, sources);
  rejectReversedAges(settings);
  return settings;
}
