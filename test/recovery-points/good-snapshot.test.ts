import { expect, it } from 'vitest';
import { isGoodSnapshot } from '../../lambda/recovery-points/good-snapshot.js';

const DATA = { name: 'a', state: 'SUCCESS', indices: ['orders'], featureIndices: [], includesGlobalState: false };
const NOTHING = { ...DATA, indices: [] };
const FEATURES = { ...DATA, indices: ['.security-7'], featureIndices: ['.security-7'] };

it.each([
  ['data', DATA, undefined, true],
  ['data that is partial', { ...DATA, state: 'PARTIAL' }, undefined, false],
  ['an index for a tier', { ...DATA, hasTierTag: true }, undefined, false],
  ['nothing', NOTHING, ['-*'], false],
  ['nothing', NOTHING, ['*'], false],
  ['the global state', { ...NOTHING, includesGlobalState: true }, ['-*'], true],
  ['feature states', FEATURES, undefined, false],
  ['feature states', FEATURES, ['-*'], true],
  ['feature states', FEATURES, ['*'], true],
  ['feature states', FEATURES, ['_all'], true],
  ['feature states', FEATURES, ['*', 'orders'], false],
])('a snapshot of %s, %j, for the patterns %j is good: %s', (_, snapshot, patterns, expected) => {
  expect(isGoodSnapshot(snapshot, patterns)).toBe(expected);
});
