import { execFileSync } from 'node:child_process';
import { startAws } from '../support/aws/index.js';
import { createCertificates } from '../support/cluster/certificates.js';
import { type ClusterState, DAY, healthyCluster, startCluster } from '../support/cluster/index.js';
import { invokeOnce } from '../support/invoke.js';
import { largeCluster } from '../support/large-cluster.js';
import { median, megabytes, type Row } from './measure.js';

/** As Lambda's bootstrap sizes the heap for 256 MB. Left alone, Node sizes it by this machine's memory. */
const LAMBDA_HEAP = ['--max-semi-space-size=12', '--max-old-space-size=231'];

/** A new process that does everything: the secret, TLS, the state table, the metrics and an alert. */
async function invokeCold(state: ClusterState) {
  const { ca, server } = await createCertificates();
  const [cluster, aws] = await Promise.all([startCluster(state, { tls: server }), startAws()]);
  aws.secrets.set('secret', JSON.stringify({ apiKey: 'id:key', caCert: ca }));
  const environment = {
    ...aws.environment,
    ES_HOST: cluster.url,
    ES_SECRET_ID: 'secret',
    STATE_TABLE: 'state',
    PAGE_AFTER_CRITICAL_RUNS: '2',
    PAGE_AFTER_BLIND_RUNS: '3',
    PAGE_AFTER_UNDELIVERED_RUNS: '4',
  };
  const { report, error, usage, leftMs } = await invokeOnce({
    environment,
    nodeFlags: LAMBDA_HEAP,
    remainingMs: 60_000,
  });
  await Promise.all([cluster.stop(), aws.stop()]);
  if (error || aws.alerts.length !== 1) throw new Error(error ?? 'The run should have alerted.');
  return {
    report,
    processorMs: usage.processorMs,
    peak: megabytes(usage.peakRssBytes),
    seconds: (60_000 - leftMs) / 1000,
  };
}

function emptyProcessMs(): number {
  const script = 'const { user, system } = process.cpuUsage(); console.log((user + system) / 1000)';
  return Number(execFileSync(process.execPath, ['-e', script], { env: {} }));
}

async function measureColdStart(): Promise<Row> {
  const runs = [];
  for (let round = 0; round < 21; round++) {
    runs.push({
      ...(await invokeCold(healthyCluster({ policy: { lastRunAgo: 3 * DAY } }))),
      emptyMs: emptyProcessMs(),
    });
  }
  const [own, empty, peak] = ['processorMs', 'emptyMs', 'peak'].map((key) => median(runs.map((run) => run[key])));
  return {
    what: 'A whole cold invocation: processor time against an empty Node process, and peak memory',
    measured: `${(own / empty).toFixed(1)} times (${own.toFixed(0)} ms, ${empty.toFixed(0)} ms), ${peak} MB`,
    target: '15 times, 100 MB',
    met: own / empty <= 15 && peak < 100,
  };
}

export async function measureInvocations(): Promise<Row[]> {
  const rows = [await measureColdStart()];
  for (const eachTakesAll of [false, true]) {
    const { report, peak, seconds } = await invokeCold(largeCluster(Date.now(), { eachTakesAll }));
    const isRight = report.messages.length === 1 && report.messages[0].startsWith('Policy team77 has missed');
    rows.push({
      what: `50 repositories, 200 policies, 20,000 snapshots, 10,000 indices, ${eachTakesAll ? 'all' : '50'} in each snapshot`,
      measured: `${isRight ? 'right' : 'wrong'} verdict, ${seconds.toFixed(1)} s, ${peak} MB`,
      target: '50 s, 256 MB',
      met: isRight && seconds < 50 && peak < 256,
    });
  }
  return rows;
}
