import { damagedSnapshotsItem, suspectFilesItem } from '../recovery-points/audit-records.js';
import { isDamaged, isWhole } from '../repository/condition.js';
import type { Visit } from '../repository/visit.js';
import type { State } from '../state/state.js';
import type { Survey } from './gather/survey.js';

/** Of each list, so that it fits an item. What this run found comes first, and so stays. */
const MAX_REMEMBERED = 2000;

/** Adds to what is stored, since one cluster may have several repositories. `damaged` is newest first. */
export async function keepDamagedSnapshots(
  state: State,
  cluster: string,
  { damaged, whole }: Readonly<Record<'damaged' | 'whole', readonly string[]>>,
): Promise<void> {
  await state.update(damagedSnapshotsItem(cluster), (stored) => {
    const stillDamaged = stored?.uuids.filter((uuid) => !whole.includes(uuid)) ?? [];
    return { uuids: merged(damaged, stillDamaged) };
  });
}

/** Earlier suspects are cleared only by a run that looked at everything. */
export async function keepSurvey(
  { state, cluster, suspects }: Visit,
  survey: Survey,
  isFullPicture: boolean,
): Promise<void> {
  const stillSuspect = isFullPicture && !survey.sampleCutShort ? [] : suspects;
  await state.write(suspectFilesItem(cluster), { files: merged(survey.suspects, stillSuspect) });
  const uuids = survey.snapshots.map(({ uuid }) => uuid);
  await keepDamagedSnapshots(state, cluster, {
    damaged: uuids.filter((uuid) => isDamaged(survey.inspections.get(uuid))),
    whole: uuids.filter((uuid) => isWhole(survey.inspections.get(uuid))),
  });
}

function merged(found: readonly string[], earlier: readonly string[]): string[] {
  return [...new Set([...found, ...earlier])].slice(0, MAX_REMEMBERED);
}
