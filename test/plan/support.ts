import { resolvePlanSettings } from '../../lambda/plan/options.js';
import { planFromStore } from '../../lambda/plan/run.js';
import { renderConsole } from '../../lambda/report/console.js';
import { toJsonReport } from '../../lambda/report/json.js';
import { fromObject } from '../../lambda/settings/resolve.js';
import { DAY } from '../../lambda/util/duration.js';

export async function plan(store, options = {}, context = {}) {
  const report = await planFromStore(store, resolvePlanSettings(fromObject(options)), {
    deadline: Date.now() + 60_000,
    ...context,
  });
  const json = toJsonReport(report);
  return {
    ...json,
    text: renderConsole(report),
    sources: json.parts?.map(({ name, restoredAs, snapshot }) => `${restoredAs ?? name} from ${snapshot}`),
    lines: json.requests.map(({ method, path }) => `${method} ${path.split('?')[0]}`),
  };
}

export const RUNS = [
  { name: 'ancient', daysAgo: 90, indices: ['gone'] },
  { name: 'nightly-1', daysAgo: 2, indices: ['orders', 'logs'], policy: 'nightly', state: {} },
  { name: 'nightly-2', daysAgo: 1, indices: ['orders', 'logs'], policy: 'nightly', state: {} },
  { name: 'hourly', daysAgo: 0.1, indices: ['logs'] },
];
export const daysAgo = (days: number, seconds = 0) => new Date(Date.now() - days * DAY + seconds * 1000).toISOString();
