import { expect, it } from 'vitest';
import { misdatedAmong } from '../../lambda/recovery-points/without-cluster.js';
import { DAY } from '../../lambda/util/duration.js';

const NOW = 100 * DAY;
/** A ? marks one that looks like a clone, a ! a sure clone, and a + one from the future. */
const snapshotOf = (name: string) => ({
  name,
  isClone: { '?': 'maybe', '!': 'yes' }[name.at(-1)] ?? 'no',
  startedAt: name.endsWith('+') ? NOW + DAY : NOW,
});

it.each([
  ['a sure clone', 'a b!', 'b!'],
  ['a look-alike among ordinary ones', 'a b c?', 'c?'],
  ['look-alikes where only half of the others are', 'a b? c?', 'b? c?'],
  ['no look-alike where most of the others are', 'a b? c? d?', ''],
  ["no look-alike where it is a job's habit", 'a b c d e n1? n2? n3?', ''],
  ['no look-alike that stands alone', 'a?', ''],
  ['one from the future', 'a b+', 'b+'],
  ['none where all are from the future', 'a+ b+', ''],
])('passes over %s', (_, names, expected) => {
  const misdated = misdatedAmong(names.split(' ').map(snapshotOf), NOW);
  expect([...misdated].map(({ name }) => name).join(' ')).toBe(expected);
});
