import { text } from 'node:stream/consumers';
import pLimit from 'p-limit';
import { request } from 'undici';
import { checkSnapshots } from '../../dist/index.mjs';
import { countMetadataReads } from '../real/support/metadata-reads.js';
import { type RealServer, startServer } from '../real/support/servers.js';
import { inWorkspace } from '../real/support/workspace.js';
import { HOUR } from '../support/cluster/index.js';
import { serveOnLoopback } from '../support/cluster/loopback.js';
import { medians, type Row } from './measure.js';

const LARGE = 2000;
const get = async (url: string) => text((await request(url)).body);

async function startExporter(server: RealServer) {
  const placeholder = await serveOnLoopback(() => {});
  await placeholder.stop();
  return inWorkspace('exporter', async (workspace) => {
    const flags = [`--es.uri=${server.url}`, '--es.snapshots', `--web.listen-address=${new URL(placeholder.url).host}`];
    workspace.start('prometheus-elasticsearch-exporter', flags, {
      cwd: workspace.folder,
      env: { PATH: process.env.PATH },
    });
    await workspace.waitFor(() => get(`${placeholder.url}/metrics`).catch(() => undefined));
    return { url: `${placeholder.url}/metrics`, stop: workspace.remove };
  });
}

/** Named as an hourly job would have named them. */
function takeSnapshots(server: RealServer, from: number, to: number, firstHour: number) {
  const numbers = Array.from({ length: to - from }, (_, nth) => from + nth);
  return pLimit(8).map(numbers, (nth) => {
    const time = new Date(firstHour + nth * HOUR).toISOString().slice(0, 16).toLowerCase();
    return server.must('PUT', `/_snapshot/backups/hourly-${time}?wait_for_completion=true`);
  });
}

async function measureAt(amount: number, server: RealServer, folder: string, exporterUrl: string) {
  const tasks = {
    async check() {
      const { label, messages } = await checkSnapshots({ host: server.url });
      if (label !== 'OK') throw new Error(`The check should be OK: ${messages[0]}`);
    },
    async exporter() {
      if (!(await get(exporterUrl)).includes(`number_of_snapshots{repository="backups"} ${amount}\n`))
        throw new Error('The exporter did not list the snapshots.');
    },
    listing: () => get(`${server.url}/_snapshot/backups/_all`),
  };
  // Both programs and the server compile their hot paths first.
  await medians({ check: tasks.check }, 1, 2000);
  const times = await medians(tasks, 41, 30);
  const reads = {};
  for (const [name, task] of Object.entries(tasks)) reads[name] = await countMetadataReads(folder, task);
  const summary = Object.keys(tasks).map((name) => `${name} ${times[name].toFixed(1)} ms, ${reads[name]} read`);
  return { times, reads, row: { what: `${amount} snapshots`, measured: summary.join('; ') } };
}

export async function measureClusterLoad(): Promise<Row[]> {
  // The tests cap the JIT compiler for a quick start, which no real cluster does.
  // The node's statistics would list every connection that our warm-up closed, and slow the exporter's scrape unfairly.
  const server = await startServer('es-8.19', { fullSpeed: true, settings: { 'http.client_stats.enabled': false } });
  try {
    await server.must('PUT', '/orders', { settings: { number_of_replicas: 0 } });
    await server.must('POST', '/orders/_doc', { total: 1 });
    const folder = await server.createRepository('backups');
    const exporter = await startExporter(server);
    const firstHour = Date.now() - LARGE * HOUR;
    await takeSnapshots(server, 0, 200, firstHour);
    const small = await measureAt(200, server, folder, exporter.url);
    await takeSnapshots(server, 200, LARGE, firstHour);
    const large = await measureAt(LARGE, server, folder, exporter.url);
    await exporter.stop();
    const [fewer, share, growth] = [
      large.reads.exporter / large.reads.check,
      large.times.exporter / large.times.check,
      large.times.check / small.times.check,
    ];
    return [
      small.row,
      large.row,
      {
        what: 'Metadata read, against the exporter',
        measured: `${Math.round(fewer)} times fewer`,
        target: '100 times fewer',
        met: fewer >= 100,
      },
      {
        what: "Warm check, against the exporter's scrape",
        measured: `1/${share.toFixed(1)}`,
        target: '1/5',
        met: share >= 5,
      },
      {
        what: 'Warm check, from 200 to 2,000 snapshots',
        measured: `${growth.toFixed(1)} times`,
        target: '2.5 times',
        met: growth <= 2.5,
      },
    ];
  } finally {
    await server.stop();
  }
}
