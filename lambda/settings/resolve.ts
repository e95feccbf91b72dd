import { errorMessage, oneLine, truncate } from '../util/phrases.js';
import { unquote } from '../util/unquote.js';
import { flagOf, type Option, type OptionTable, type Settings, variableOf } from './declaration.js';
import { configKeyOf, type OptionName } from './option-names.js';

/** The user's mistake, not ours: shown as it is, without a stack trace. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

/** Somewhere that values come from. */
export interface Source {
  /** What the user calls the option there, for error messages. */
  nameOf(key: string, option: Option): string;
  read(key: string, option: Option): unknown;
  /** Its values were written in a config file or as props, although they may arrive as variables. */
  readonly isDeployment?: true;
}

export type JobSettings<Table extends OptionTable> = Settings<Table> & {
  readonly isDeployed: boolean;
  readonly optionName: OptionName<keyof Table & string>;
};

export function fromEnvironment(environment: Readonly<Record<string, string | undefined>>): Source {
  return {
    nameOf: variableOf,
    read: (key, option) => unquote(environment[variableOf(key, option)] ?? '', option.repeatable),
  };
}

export function fromObject(values: object, nameOf: (key: string) => string = (key) => key): Source {
  return { nameOf, read: (key) => Reflect.get(values, key) };
}

/** Takes each option from the first source that has it. An empty value counts as not given. */
export function resolveSettings<Table extends OptionTable>(table: Table, ...sources: Source[]): Settings<Table> {
  const options = Object.entries(table);
  const sourcesFor = (group: string | undefined): Source[] => {
    if (group === undefined) return sources;
    const members = options.filter(([, option]) => option.group === group);
    return sources
      .filter((source) => members.some(([key, option]) => read(source, key, option).length > 0))
      .slice(0, 1);
  };
  const entries = options.map(([key, option]) => [key, resolveOption(key, option, sourcesFor(option.group))]);
  return Object.fromEntries(entries) as Settings<Table>;
}

export function resolveJobSettings<Table extends OptionTable>(
  table: Table,
  sources: readonly Source[],
): JobSettings<Table> {
  return { ...resolveSettings(table, ...sources), ...wordingFor(sources) };
}

/** Advice names options as their reader wrote them. */
export function wordingFor(sources: readonly Source[]): { isDeployed: boolean; optionName: OptionName } {
  const isDeployed = sources.some(({ isDeployment }) => isDeployment);
  return { isDeployed, optionName: isDeployed ? configKeyOf : flagOf };
}

function resolveOption(key: string, option: Option, sources: readonly Source[]): unknown {
  for (const source of sources) {
    const values = read(source, key, option).map((text) => parse(text, option, source.nameOf(key, option)));
    if (values.length > 0) return option.repeatable ? values : values[0];
  }
  if (option.repeatable) return [];
  return option.default === undefined ? undefined : option.type.parse(option.default);
}

/** Whether any source gives the option, or another of its group. */
export function isGiven(table: OptionTable, key: string, sources: readonly Source[]): boolean {
  const group = table[key]?.group;
  return Object.entries(table)
    .filter(([other, option]) => other === key || (group !== undefined && option.group === group))
    .some(([other, option]) => sources.some((source) => read(source, other, option).length > 0));
}

/** By key, a sentence on each value that is valid and most likely not what was meant. It continues the option's name. */
export function doubtsAbout(table: OptionTable, sources: readonly Source[]): [key: string, doubt: string][] {
  return Object.entries(table).flatMap(([key, option]): [string, string][] => {
    const [text] = option.type.doubt ? sources.flatMap((source) => read(source, key, option)) : [];
    const doubt = text && option.type.doubt?.(text);
    return doubt ? [[key, doubt]] : [];
  });
}

function read(source: Source, key: string, option: Option): string[] {
  return textsOf(source.read(key, option), option, source.nameOf(key, option));
}

function textsOf(value: unknown, option: Option, name: string): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) {
    if (!option.repeatable)
      throw new SettingsError(
        `${name} takes ${option.type.schema.type === 'object' ? 'a mapping' : 'one value'}, not a list`,
      );
    return value.flatMap((item) => textsOf(item, option, name));
  }
  if (typeof value === 'object' && option.type.schema.type !== 'object') {
    throw new SettingsError(`${name} takes a plain value, not a mapping`);
  }
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  // A password may end in a space.
  if (option.sensitive && !option.repeatable) return text.trim() === '' ? [] : [text.trimStart()];
  const parts = option.repeatable ? (option.type.split?.(text) ?? text.split(',')) : [text];
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

function parse(text: string, option: Option, name: string): unknown {
  try {
    return option.type.parse(text);
  } catch (error) {
    const given = option.sensitive ? '' : ` (got "${truncate(oneLine(text), 80)}")`;
    throw new SettingsError(`${name}${given} ${errorMessage(error)}`);
  }
}
