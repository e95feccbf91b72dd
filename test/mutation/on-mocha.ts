// Vitest starts a new worker for every mutant, which takes hours. Mocha keeps one, so this gives it vitest's interface.
import { format } from 'node:util';

export { expect, vi } from 'vitest';

const declared = new Map<string, number>();
const cleanUps = [];

function withTables(declare) {
  // Stryker selects tests by their titles, so each must be unique.
  const one = (title: string, body) => {
    declared.set(title, (declared.get(title) ?? 0) + 1);
    declare(`${title} #${declared.get(title)}`, body);
  };
  const each = (rows) => (title: string, body) => {
    for (const row of rows) {
      const values = rows.every(Array.isArray) ? row : [row];
      one(format(title, ...values.slice(0, title.split('%').length - 1)), () => body(...values));
    }
  };
  return Object.assign((title: string, ...rest) => one(title, () => rest.at(-1)()), {
    each,
    runIf: (condition) => (condition ? one : () => {}),
  });
}

export const describe = withTables(globalThis.describe);
export const it = withTables(globalThis.it);
export const onTestFinished = (cleanUp) => cleanUps.push(cleanUp);

globalThis.afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));
