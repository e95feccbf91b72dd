import { GLOBAL_STATE } from '../../repository/facts.js';
import { PATH_TYPES, type Placement, startsHashedPath } from '../../repository/format/shard-paths.js';
import { unlessUnreadable } from '../../repository/problem.js';
import type { BucketSettings } from '../../repository/storage/bucket.js';
import type { Forecast, Prospect } from '../../repository/survey/forecast.js';
import type { Site } from '../../repository/survey/pass.js';
import type { Selection } from '../../repository/survey/selection.js';

/** How the names of the files that a restore needs begin, in the repository's own folder. */
const NEEDED_NAMES = ['index-', 'snap-', 'meta-', 'indices/'];

export interface BucketSurvey extends Omit<BucketSettings, 'threats'> {
  readonly prospects: readonly Prospect[];
}

/** Ends the forecast, which has seen the indices' files, with those at the top of the repository. */
export async function surveyBucket(
  site: Site,
  audited: Selection,
  forecast: Forecast,
  { threats, ...rest }: BucketSettings,
): Promise<BucketSurvey> {
  if (threats.length === 0) return { ...rest, prospects: [] };
  const { root, generation, snapshots, storage } = site;
  forecast.note(root, `index-${generation}`);
  for (const { uuid, needsGlobalState } of snapshots) {
    if (audited.hasAnyOf(uuid)) forecast.note(root, `snap-${uuid}.dat`);
    if (needsGlobalState && audited.hasPart(uuid, GLOBAL_STATE)) forecast.note(root, `meta-${uuid}.dat`);
  }
  const hashed = await hashedPlacements(site);
  const leadsToFiles = (prefix: string): boolean =>
    NEEDED_NAMES.some((name) => (storage.home + name).startsWith(prefix)) ||
    hashed.some(({ placement, pathType }) => startsHashedPath(prefix, placement, pathType));
  return { ...rest, prospects: await forecast.prospects(storage, leadsToFiles) };
}

async function hashedPlacements({ catalogue, locate }: Site): Promise<{ placement: Placement; pathType: number }[]> {
  const found = [];
  for (const pathType of [PATH_TYPES.hashedPrefix, PATH_TYPES.hashedInfix]) {
    const index = catalogue.indices.find((candidate) => candidate.pathType === pathType);
    const placement = index && (await unlessUnreadable(locate.placement(index)));
    if (placement) found.push({ placement, pathType });
  }
  return found;
}
