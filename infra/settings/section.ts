import { Fn, Token, Tokenization } from 'aws-cdk-lib';
import { type Option, type OptionTable, type Settings, variableOf } from '../../lambda/settings/declaration.js';
import { doubtsAbout, fromObject, resolveSettings, SettingsError } from '../../lambda/settings/resolve.js';
import { isMapping } from '../../lambda/util/json.js';
import { oneLine, truncate } from '../../lambda/util/phrases.js';
import { didYouMean } from '../../lambda/util/suggest.js';

/** Says where the value at a path, such as `['audit', 'location']`, was written: a line of a file, or a construct. */
export type Locate = (path: readonly string[]) => string;

export type Values = Readonly<Record<string, unknown>>;

/** The values of one cluster, job or fleet as the user wrote them, and the means to blame one of them. */
export class Section {
  constructor(
    readonly values: Values,
    private readonly locate: Locate,
    private readonly path: readonly string[] = [],
  ) {}

  child(key: string): Section | undefined {
    const value = this.values[key];
    if (value === undefined || value === false) return undefined;
    if (!isMapping(value)) throw this.error(key, 'must be a mapping of settings, or false');
    return new Section(value, this.locate, [...this.path, key]);
  }

  /** A message that continues the key's name. */
  error(key: string, problem: string): SettingsError {
    return new SettingsError(`${this.nameOf(key)} ${problem}`);
  }

  /** Gives a place to the errors of a rule that is shared with the shell. */
  blame<Result>(key: string, rule: () => Result): Result {
    try {
      return rule();
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
      throw new SettingsError(`${this.locate([...this.path, key])}: ${error.message}`);
    }
  }

  rejectUnknownKeys(known: readonly string[], hint: (key: string) => string | undefined = () => undefined): void {
    const stray = Object.keys(this.values).find((key) => !known.includes(key));
    if (stray === undefined) return;
    // A missing space after the colon makes the value, which may be a credential, part of the key.
    const [key = '', ...rest] = stray.split(/[:=]/);
    const advice = rest.length > 0 ? 'Write "key: value", with a space.' : (hint(key) ?? didYouMean(key, known));
    const name = [...this.path, truncate(oneLine(key), 40)].join('.');
    throw new SettingsError(`${this.locate([...this.path, stray])}: unknown key "${name}". ${advice.trim()}`.trim());
  }

  /** Each item of these lists takes a place of its own in the template, so their length must be known now. */
  rejectListTokens(table: OptionTable): void {
    const key = Object.keys(table).find(
      (key) => Array.isArray(this.values[key]) && Token.isUnresolved(this.values[key]),
    );
    if (key) throw this.error(key, 'cannot be a list token; give a list of tokens, as Fn.select makes them');
  }

  /** Parsed, with defaults. A token stands in for text; a number or a duration must be known now. */
  settings<Table extends OptionTable>(table: Table): Settings<Table> {
    return this.resolve(table, (option) => ({
      ...option,
      type: {
        ...option.type,
        parse(text) {
          if (!Token.isUnresolved(text)) return option.type.parse(text);
          if (option.type.schema.type === 'string') return text;
          throw new Error('shapes the stack, so it cannot be a token');
        },
      },
    })) as Settings<Table>;
  }

  doubts(table: OptionTable): string[] {
    return doubtsAbout(table, [fromObject(this.literals(table))]).map(([key, doubt]) => `${this.nameOf(key)} ${doubt}`);
  }

  /** Only the values that are known at synthesis, for rules that compare one with another. */
  literals(table: OptionTable): Values {
    const known = Object.keys(table).filter((key) => ![this.written(key)].flat().some(holdsToken));
    return Object.fromEntries(known.map((key) => [key, this.values[key]]));
  }

  /** A variable for each value given, and none for a default: the function must be able to tell the two apart. */
  environment(table: OptionTable): Record<string, string> {
    const texts = this.resolve(table, ({ default: _, ...option }) => ({
      ...option,
      type: {
        ...option.type,
        parse(text) {
          if (!Token.isUnresolved(text)) option.type.parse(text);
          return text.trim();
        },
      },
    }));
    const variables = Object.entries(table).map(([key, option]) => [
      variableOf(key, option),
      [texts[key]].flat().join(),
    ]);
    return Object.fromEntries(variables.filter(([, text]) => text !== ''));
  }

  private resolve(table: OptionTable, adapt: (option: Option) => Option): Values {
    const adapted = Object.fromEntries(Object.entries(table).map(([key, option]) => [key, adapt(option)]));
    const written = Object.fromEntries(Object.keys(table).map((key) => [key, this.written(key)]));
    return resolveSettings(
      adapted,
      fromObject(written, (key) => this.nameOf(key)),
    );
  }

  /** With every kind of token in its string form. */
  private written(key: string): unknown {
    const value = this.values[key];
    if (typeof value === 'number') return Tokenization.stringifyNumber(value);
    if (Array.isArray(value)) return Token.isUnresolved(value) ? Fn.join(',', value) : value;
    return Tokenization.isResolvable(value) ? Token.asString(value) : value;
  }

  private nameOf(key: string): string {
    const path = [...this.path, key];
    return `${this.locate(path)}: ${path.join('.')}`;
  }
}

function holdsToken(value: unknown): boolean {
  return Token.isUnresolved(isMapping(value) ? JSON.stringify(value) : value);
}
