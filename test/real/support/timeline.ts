import { setTimeout as sleep } from 'node:timers/promises';
import { preload, runBinary } from '../../support/binary.js';
import { verdicts } from '../../support/check.js';
import { HOUR } from '../../support/cluster/index.js';
import type { RealServer } from './servers.js';

/** The servers' clock for start times ticks every 200 ms. */
export const tick = () => sleep(250);

/**
 * A real server cannot backdate a snapshot. So a test draws a line in time, and the check runs with its clock stopped
 * two hours after it and both ages at two hours: what came before the line is too old, and what came after is fresh.
 */
export function timeline(server: RealServer) {
  let line = Date.now();
  return {
    async addIndices(...names: string[]) {
      await Promise.all(names.map((name) => server.must('PUT', `/${name}`, { settings: { number_of_replicas: 0 } })));
    },
    /** Its primary shard finds no node. */
    addStrandedIndex: (name: string) =>
      server.must('PUT', `/${name}?wait_for_active_shards=0`, {
        settings: { number_of_replicas: 0, 'routing.allocation.require._name': 'none' },
      }),
    async snapshot(name: string, indices: string, { repository = 'backups', ...body } = {}) {
      const path = `/_snapshot/${repository}/${encodeURIComponent(name)}?wait_for_completion=true`;
      return (await server.must('PUT', path, { indices, ...body })).snapshot;
    },
    async drawLine() {
      await tick();
      line = Date.now();
      await sleep(450);
    },
    async check(args: string[] = [], host = server.url) {
      const flags = ['--host', host, '--format', 'json', '--warn-age', '2', '--crit-age', '2', ...args];
      const { stdout } = await runBinary(flags, { env: preload(`Date.now=()=>${line + 2 * HOUR}`) });
      const report = JSON.parse(stdout);
      return { ...report, verdicts: verdicts(report), headline: report.messages[0] };
    },
  };
}
