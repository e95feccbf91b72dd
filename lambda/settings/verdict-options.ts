import { didYouMean } from '../util/suggest.js';
import type { Option } from './declaration.js';
import { text, toggle, type ValueType } from './values.js';

export interface Mute {
  readonly id: string;
  readonly subject?: string;
}

type VerdictOptions = {
  readonly clusterName: Option<string, string> & { shellOnly: true };
  readonly mute: Option<Mute, string> & { repeatable: true };
  readonly strict: Option<boolean, boolean> & { default: string };
};

/** Findings about a run's own settings, which every job can report. */
export const SETTINGS_FINDING_IDS = [
  'variable_ignored',
  'option_ignored',
  'unit_missing',
  'credentials_in_clear',
] as const;

/** The options that every job has, given the ids of the findings that it can report. */
export function verdictOptions(findingIds: readonly string[]): VerdictOptions {
  return {
    clusterName: {
      type: text('NAME'),
      help: 'What reports call the cluster.',
      whenUnset: 'its address',
      variable: 'CLUSTER_NAME',
      shellOnly: true,
    },
    mute: {
      type: mute([...findingIds, ...SETTINGS_FINDING_IDS]),
      help: 'Accept a finding: it stays in the report, marked, and sets no status.',
      repeatable: true,
    },
    strict: { type: toggle, help: 'Count notices as warnings.', default: 'false' },
  };
}

function mute(findingIds: readonly string[]): ValueType<Mute> {
  return {
    placeholder: 'ID[:SUBJECT]',
    schema: { type: 'string', pattern: `^(${findingIds.join('|')})(:.+)?$` },
    parse(value) {
      const [id = '', ...rest] = value.split(':');
      if (!findingIds.includes(id.trim()))
        throw new Error(`names no finding of this job.${didYouMean(id, findingIds)}`);
      const subject = rest.join(':').trim();
      // "id:$UNSET" must not widen to every subject.
      if (rest.length > 0 && subject === '') throw new Error('has a colon but no subject');
      return subject === '' ? { id: id.trim() } : { id: id.trim(), subject };
    },
  };
}
