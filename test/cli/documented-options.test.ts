import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../cli/arguments.js';
import { COMMANDS } from '../../cli/command-list.js';
import { checkGauges } from '../../lambda/check/gauges.js';
import { checkOptions } from '../../lambda/check/options.js';
import { flagOf } from '../../lambda/settings/declaration.js';
import { resolveSettings } from '../../lambda/settings/resolve.js';
import { optionsPage } from '../../scripts/options-page.js';
import { ROOT } from '../support/binary.js';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

test('docs/options.md is current; if not, run `npm run generate`', () => {
  expect(read('docs/options.md')).toBe(optionsPage());
});

test.each(COMMANDS.flatMap(({ examples }) => examples))('the example is valid: %s', (example) => {
  const line = /es-snapshot-check ?([^|>#]*)/.exec(example)?.[1] ?? '';
  const words = [...line.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const { command, flags, mistake } = parseArguments(words);

  expect(mistake).toBeUndefined();
  expect(() => resolveSettings(command.options, flags)).not.toThrow();
});

test('the Icinga command offers every option of the check, and credentials only through the environment', () => {
  const flags = [...read('cli/integrations/icinga/es-snapshot-check.conf').matchAll(/"(--[\w-]+)" =/g)];
  const { user, apiKey, bearerToken, ...others } = checkOptions;

  expect(flags.map(([, flag]) => flag).sort()).toEqual([...Object.keys(others), 'stateFile'].map(flagOf).sort());
});

test("docs/integrations.md names every one of the check's gauges and every alert", () => {
  const alerts = [...read('cli/integrations/prometheus/rules.yml').matchAll(/alert: (\w+)/g)].map(([, name]) => name);
  const names = [...Object.values(checkGauges).map(({ prometheus }) => prometheus), ...alerts];

  expect(names.filter((name) => !read('docs/integrations.md').includes(`\`${name}\``))).toEqual([]);
});
