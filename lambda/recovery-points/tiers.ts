import type { Snapshot } from '../cluster/snapshots/snapshot.js';

// A tier snapshot archives one index for ILM, a data stream lifecycle or ISM. It says nothing about the backups.

/** `<date>-<index>-<ILM policy>-<id>`. It has no tag, so its name and its one index are all that tell it. */
const ILM_NAME = /^\d{4}\.\d\d\.\d\d-(.+-.+)-[a-z\d_-]{22}$/;

function isIlmSnapshotOf(name: string, index: string): boolean {
  const indexAndPolicy = ILM_NAME.exec(name)?.[1] ?? '';
  // To force-merge, ILM snapshots a clone under the original's name.
  return [index, index.replace(/^fm-clone-.{4}-/, '')].some((stem) => indexAndPolicy.startsWith(`${stem}-`));
}

/** How each tool names them, as a pattern and as a wildcard for the server, and which index such a name allows. */
export const TIER_NAMINGS: readonly {
  pattern: RegExp;
  wildcard: string;
  fits(name: string, index: string): boolean;
}[] = [
  { pattern: ILM_NAME, wildcard: '2*.*.*-*-*-*', fits: isIlmSnapshotOf },
  { pattern: /^dlm-frozen-/, wildcard: 'dlm-frozen-*', fits: () => true },
  { pattern: /-\d{4}\.\d\d\.\d\d-\d\d:\d\d:\d\d\.\d{3}$/, wildcard: '*-2*.*.*-*:*:*.*', fits: () => true },
];

export function isTierSnapshot(snapshot: Pick<Snapshot, 'name' | 'policy' | 'indices' | 'hasTierTag'>): boolean {
  const { name, policy, indices, hasTierTag } = snapshot;
  if (policy !== undefined || indices.length > 1) return false;
  return hasTierTag || indices.some((index) => isIlmSnapshotOf(name, index));
}
