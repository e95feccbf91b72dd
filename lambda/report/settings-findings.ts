import { flagOf, type OptionTable, usualVariableOf, variablesOf } from '../settings/declaration.js';
import { intendedVariable } from '../settings/near-miss.js';
import type { OptionName } from '../settings/option-names.js';
import { doubtsAbout, isGiven, resolveSettings, type Source, wordingFor } from '../settings/resolve.js';
import type { SETTINGS_FINDING_IDS } from '../settings/verdict-options.js';
import { oneLine } from '../util/phrases.js';
import type { Finding } from './finding.js';
import { type Report, type VerdictSettings, withFindings } from './report.js';

/** What a run was given. */
export interface Given {
  readonly options: OptionTable;
  readonly sources: readonly Source[];
  /** Absent for the library, which reads no variable. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  /** Variables that are ours, though no option of this job. */
  readonly otherVariables?: readonly string[];
}

export function settingsFinding(
  id: (typeof SETTINGS_FINDING_IDS)[number],
  rest: Omit<Finding, 'id' | 'check'>,
): Finding {
  return { id, check: 'run', ...rest };
}

/** Adds the slips that would otherwise pass for an OK, or that explain why a required setting is missing. */
export function withSettingsFindings(report: Report, given: Given): Report {
  const { optionName } = wordingFor(given.sources);
  const findings = [...misspeltVariables(given, optionName), ...missingUnits(given, optionName)];
  return withFindings(report, findings, verdictSettingsOf(given));
}

function verdictSettingsOf({ options, sources }: Given): VerdictSettings {
  const table = Object.fromEntries(Object.entries(options).filter(([key]) => key === 'mute' || key === 'strict'));
  try {
    return resolveSettings(table, ...sources);
  } catch {
    // The run has failed on them already, and says so.
    return {};
  }
}

function misspeltVariables(
  { options, sources, environment = {}, otherVariables = [] }: Given,
  optionName: OptionName,
): Finding[] {
  const [keys, own] = [Object.keys(options), variablesOf(options)];
  const known = [...own, ...otherVariables];
  return Object.entries(environment).flatMap(([name, value]) => {
    if (!value?.trim() || known.includes(name)) return [];
    // As ES_READ_DATA is for ES_AUDIT_READ_DATA.
    const unprefixed = own[keys.findIndex((key) => usualVariableOf(key) === name)];
    const intended = unprefixed ?? intendedVariable(name, known);
    if (!intended) return [];
    const key = keys[own.indexOf(intended)] ?? '';
    const option = options[key];
    // The variable may well be another program's. It matters only where its loss could pass unseen, as a credential's cannot.
    const isLost = option !== undefined && option.group !== 'authentication' && !isGiven(options, key, sources);
    const setting = option?.type.placeholder ? `${intended}=${option.type.placeholder}` : intended;
    return settingsFinding('variable_ignored', {
      severity: isLost ? 'WARNING' : 'INFO',
      subject: oneLine(name),
      message: `The variable ${name} is ignored. Did you mean ${intended}?`,
      nextStep: `Set ${setting} instead. If the variable is another program's, use ${optionName('mute')} variable_ignored:${name}.`,
    });
  });
}

function missingUnits({ options, sources }: Given, optionName: OptionName): Finding[] {
  return doubtsAbout(options, sources).map(([key, doubt]) =>
    settingsFinding('unit_missing', {
      severity: 'WARNING',
      subject: flagOf(key).slice(2),
      message: `${optionName(key)} ${doubt}.`,
      nextStep: 'Add the unit that you mean: s for seconds, or h for hours.',
    }),
  );
}
