import { apiError, check, NOW } from '../support/check.js';
import { addIndex, addSnapshot, type ClusterState, DAY, HOUR, healthyCluster } from '../support/cluster/index.js';
import { dayOf, TIER_SNAPSHOTS } from '../support/namings.js';

export const TODAY = NOW - (NOW % DAY);

/** Repository `backups` with nothing in it, no policy, and the index `orders` beside those named. */
export function cronCluster(product: object = {}, ...indices: string[]): ClusterState {
  const state = healthyCluster({ ...product, now: NOW, policies: [] });
  for (const name of indices) addIndex(state, { name });
  return state;
}

/** The snapshots of a cron job: by default seven nightly ones of `orders`, the last three hours ago. */
export function addJob(state: ClusterState, options = {}): void {
  const {
    prefix = 'cron',
    every = DAY,
    runs = 7,
    lastRunAgo = 3 * HOUR,
    indices = ['orders'],
    naming,
    ...rest
  } = options;
  for (let back = runs - 1; back >= 0; back--) {
    const startedAt = state.now - lastRunAgo - back * every;
    const name = naming?.(startedAt) ?? `${prefix}-${new Date(startedAt).toISOString().slice(0, 19).toLowerCase()}`;
    addSnapshot(state, { name, startedAt, indices, dataStreams: [], ...rest });
  }
}

/** Oldest first. */
export function addDailyIndices(state: ClusterState, amount: number, lastDay = TODAY) {
  return Array.from({ length: amount }, (_, nth) => {
    const createdAt = lastDay - (amount - 1 - nth) * DAY;
    return addIndex(state, { name: `logs-${dayOf(createdAt)}`, createdAt });
  });
}

/** As ILM does for the frozen tier: a snapshot of the index, and `partial-<index>` mounted from it. */
export function mountFrom(state: ClusterState, repository: string, index: string, options = {}) {
  const snapshot = addSnapshot(state, { repository, ...TIER_SNAPSHOTS.ilm(index, state.now - 20 * DAY) });
  addIndex(state, {
    name: `partial-${index}`,
    mounted: { repository, snapshot: snapshot.name, uuid: snapshot.uuid },
    ...options,
  });
  return snapshot;
}

export const failing = (path: RegExp, reply = apiError(500, ['exception', 'oops'])) => ({
  intercept: (request) => path.test(request.url) && reply,
});

export const statesOf = async (target, input = {}) => {
  const { details } = await check(target, { ...input, listIndices: true });
  return Object.fromEntries(details.recoveryPoints.list.map(({ index, state }) => [index, state]));
};

/** `orders` is saved nightly, and so was `notes` until some time ago. */
export function notesLastSaved(lastRunAgo: number) {
  const state = cronCluster({}, 'notes');
  addJob(state);
  addJob(state, { prefix: 'notes', indices: ['notes'], lastRunAgo });
  return state;
}
