import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parse, stringify } from 'yaml';

/** Compares results with a reviewed YAML file, by name. With UPDATE_EXPECTED=1 it writes them there instead. */
export function expectedIn(file: string): (name: string, actual: unknown) => void {
  const isUpdating = Boolean(process.env.UPDATE_EXPECTED);
  const expected = isUpdating ? {} : parse(readFileSync(file, 'utf8'));
  return (name, actual) => {
    if (isUpdating) writeFileSync(file, stringify(Object.assign(expected, { [name]: actual }), { lineWidth: 0 }));
    expect(actual).toEqual(expected[name]);
  };
}
