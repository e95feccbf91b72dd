import type { ValueType } from './values.js';

/** One option, declared once. Its flag, variable, prop, config key, help and validation all derive from this. */
export interface Option<Parsed = unknown, Written = unknown> {
  readonly type: ValueType<Parsed, Written>;
  readonly help: string;
  /** As a user would type it. */
  readonly default?: string;
  /** What holds when the option is not given, for options whose absence the code must be able to tell. */
  readonly whenUnset?: string;
  readonly repeatable?: true;
  /** Means nothing to a deployed function, so it is no prop and no config key. */
  readonly shellOnly?: true;
  /** May hold a credential, so no error repeats its value. */
  readonly sensitive?: true;
  /** Options of a group are alternatives, so a flag for one overrules a variable for another. */
  readonly group?: string;
  /** Replaces the usual `ES_<FLAG>`. */
  readonly variable?: string;
}

export type OptionTable = Readonly<Record<string, Option>>;

type ParsedBy<O> = O extends Option<infer Parsed, unknown> ? Parsed : never;
type WrittenFor<O> = O extends Option<unknown, infer Written> ? Written : never;

/** What the code works with: parsed, with defaults filled in. */
export type Settings<Table extends OptionTable> = {
  readonly [Key in keyof Table]: Table[Key] extends { repeatable: true }
    ? readonly ParsedBy<Table[Key]>[]
    : Table[Key] extends { default: string }
      ? ParsedBy<Table[Key]>
      : ParsedBy<Table[Key]> | undefined;
};

/** What a program writes: library arguments, construct props and config entries. */
export type Input<Table extends OptionTable> = {
  readonly [Key in keyof Table]?: Table[Key] extends { repeatable: true }
    ? WrittenFor<Table[Key]> | readonly WrittenFor<Table[Key]>[]
    : WrittenFor<Table[Key]>;
};

export type Deployable<Table extends OptionTable> = {
  readonly [Key in keyof Table as Table[Key] extends { shellOnly: true } ? never : Key]: Table[Key];
};

export function deployable<Table extends OptionTable>(table: Table): Deployable<Table> {
  return Object.fromEntries(Object.entries(table).filter(([, option]) => !option.shellOnly)) as Deployable<Table>;
}

/** `warnAge` is `--warn-age`. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** `warnAge` is `ES_WARN_AGE`. */
export function variableOf(key: string, option: Option): string {
  return option.variable ?? usualVariableOf(key);
}

/** Gives a job's options variables of their own, as in `ES_AUDIT_WARN_AGE`, so that it picks up none of the check's. */
export function withVariables<const Table extends OptionTable>(prefix: string, table: Table): Table {
  const entries = Object.entries(table).map(([key, option]) => [key, { ...option, variable: prefixed(prefix, key) }]);
  return Object.fromEntries(entries);
}

export function usualVariableOf(key: string): string {
  return prefixed('ES', key);
}

function prefixed(prefix: string, key: string): string {
  return `${prefix}_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export function variablesOf(table: OptionTable): string[] {
  return Object.entries(table).map(([key, option]) => variableOf(key, option));
}
