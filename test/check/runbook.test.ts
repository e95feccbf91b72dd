import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { CHECK_FINDING_IDS } from '../../lambda/check/finding-ids.js';

it('the runbook has a heading for each finding, which alerts link to, and for nothing else', () => {
  const headings = [...readFileSync('docs/checks.md', 'utf8').matchAll(/^### (.+)$/gm)].map(([, id]) => id);
  expect(headings.sort()).toEqual(CHECK_FINDING_IDS.toSorted());
});
