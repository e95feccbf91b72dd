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

const SPEED = {
  columns: ['Newest snapshot', 'Policy', 'Restore time', 'Throughput', 'Full restore (estimate)'],
  rows: [
    {
      cells: [
        'nightly-2026.12.18-庫 (2026-12-18 20:56 UTC)',
        '',
        '12 s',
        '38.5 MiB/s',
        '3.5 h for 480 GiB, from too small a sample to rely on',
      ],
    },
  ],
};
const tableAt = (width: number) =>
  renderTerminal(sampleReport({ tables: [SPEED] }), { ...PLAIN, width }).split('\n\n')[1];

test('a table drops its empty columns and wraps its cells, or else becomes a list', () => {
  expect(tableAt(80)).toMatchInlineSnapshot(`
    "          NEWEST SNAPSHOT         RESTORE TIME  THROUGHPUT  FULL RESTORE
                                                                (ESTIMATE)
    -         nightly-2026.12.18-庫   12 s          38.5 MiB/s  3.5 h for 480 GiB,
              (2026-12-18 20:56 UTC)                            from too small a
                                                                sample to rely on"
  `);
  expect(tableAt(50)).toMatchInlineSnapshot(`
    "-         Newest snapshot: nightly-2026.12.18-庫
              (2026-12-18 20:56 UTC)
              Restore time: 12 s
              Throughput: 38.5 MiB/s
              Full restore (estimate): 3.5 h for
              480 GiB, from too small a sample to rely
              on"
  `);
});

test('at no width does a table overflow, lose a word or part a time', () => {
  const words = (text: string) =>
    text
      .toUpperCase()
      .match(/[\p{L}\d]+/gu)
      .sort();
  for (let width = 40; width <= 160; width++) {
    const table = tableAt(width);
    expect(Math.max(...table.split('\n').map((line) => stringWidth(line)))).toBeLessThanOrEqual(width);
    expect(words(table)).toEqual(words([...SPEED.columns, ...SPEED.rows[0].cells].join(' ').replace('Policy', '')));
    expect(table).toContain('2026-12-18 20:56 UTC');
  }
});

test('what is routinely left out takes one line, and what was hindered keeps its reason', () => {
  const notChecked = [
    { check: 'size', reason: 'no history' },
    { check: 'verify', subject: 'archive', reason: 'read-only' },
    { check: 'coverage', reason: 'it timed out', hindered: true },
  ];
  const report = sampleReport({ checks: ['size', 'verify', 'coverage'], notChecked });

  expect(renderTerminal(report, PLAIN)).toContain(
    'Not checked: coverage (it timed out)\nNot checked: size, part of verify (--verbose says why)\n',
  );
  expect(renderTerminal(report, { ...PLAIN, verbose: true })).toContain('Not checked: size (no history)\n');
});

test('never parts a request from its method', () => {
  const report = reportFullOf('Look at the storage first, then at GET /_snapshot/backups');

  expect(renderTerminal(report, { ...PLAIN, width: 56 })).toMatch(/Next: .* then at\n +GET \/_snapshot\/backups\n/);
});

test('lets no control character through', () => {
  expect(renderTerminal(reportFullOf(AWKWARD_TEXT), PLAIN).replaceAll('\n', '')).not.toMatch(/\p{C}/u);
});
