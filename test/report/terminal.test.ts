import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { renderTerminal } from '../../lambda/report/terminal.js';
import { AWKWARD_TEXT, reportFullOf, sampleReport } from './sample-report.js';

const PLAIN = { width: 80, colour: false };

test('shows the verdict, aligned rows, the last good backup, then findings with next steps', () => {
  expect(renderTerminal(sampleReport(), PLAIN)).toBe(`\
CRITICAL: The newest good snapshot is 50 h old.

          REPOSITORY  LAST GOOD
CRITICAL  backups     50 h ago
-         保管庫      read-only

Last good backup: nightly-1 in backups, started 2026-02-28 10:00 UTC (50 h ago)

CRITICAL  snapshot_too_old:backups
          Next: Fix backups.

WARNING   policy_run_missed:nightly
          Policy nightly missed a run.
          Next: Fix nightly.

MUTED     snapshot_too_old:archive
          The archive is old.
          Next: Fix archive.

Not checked: verify (Skipped)
Cluster: orders
`);
});

test('colour changes nothing but colour', () => {
  const coloured = renderTerminal(sampleReport(), { ...PLAIN, colour: true });

  expect(coloured).toContain('\x1b[31mCRITICAL');
  expect(stripVTControlCharacters(coloured)).toBe(renderTerminal(sampleReport(), PLAIN));
});

test('fits a narrow window, and keeps both ends of a long name', () => {
  const rows = [{ cells: [`nightly-${'庫'.repeat(40)}-2026`, 'ok'] }];
  const output = renderTerminal(sampleReport({ tables: [{ columns: ['A', 'B'], rows }] }), { ...PLAIN, width: 44 });

  expect(Math.max(...output.split('\n').map((line) => stringWidth(line)))).toBeLessThanOrEqual(44);
  expect(output).toMatch(/nightly-庫*…庫*-2026 +ok/);
});

test('never parts a request from its method', () => {
  const report = reportFullOf('Look at the storage first, then at GET /_snapshot/backups');

  expect(renderTerminal(report, { ...PLAIN, width: 56 })).toMatch(/Next: .* then at\n +GET \/_snapshot\/backups\n/);
});

test('lets no control character through', () => {
  expect(renderTerminal(reportFullOf(AWKWARD_TEXT), PLAIN).replaceAll('\n', '')).not.toMatch(/\p{C}/u);
});
