import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { flipped } from '../audit/support/files.js';
import { recorded } from '../audit/support/recorded.js';
import { serveBucket } from '../audit/support/s3.js';
import { LOST_FILE, startScratchCluster } from '../drill/support/scratch-cluster.js';
import { startAws } from '../support/aws/index.js';
import { clockAt, runBinary, scratchFolder } from '../support/binary.js';
import { NOW, serve } from '../support/check.js';
import { addPolicy, addRepository, addSnapshot, DAY, HOUR, healthyCluster } from '../support/cluster/index.js';
import { idFor } from '../support/cluster/names.js';
import { invokeOnce } from '../support/invoke.js';

export type Job = 'check' | 'audit' | 'drill';
const FIRST_DAY = NOW - 3 * DAY;

/**
 * All three jobs, as functions with a state table and in a shell with a state file, on servers that give each of them
 * something to store. Recorded state refers to these servers' contents, so only add to them.
 */
export async function startInstallation() {
  const state = healthyCluster({ product: 'opensearch', now: FIRST_DAY });
  addPolicy(state, { name: 'orphan', repository: 'gone', runs: 0, modifiedAt: NOW });
  addRepository(state, { name: 'by-cron' });
  const takeSnapshots = () => {
    addSnapshot(state, { policy: 'nightly' });
    for (let hours = 24; hours > 0; hours--) {
      const name = idFor(`${state.now}/${hours}`)
        .toLowerCase()
        .replace(/[^a-z]/g, 'x');
      addSnapshot(state, { repository: 'by-cron', name, ago: hours * HOUR });
    }
  };
  const { files, inIndex } = recorded('es-8.19');
  const [corrupt] = inIndex('constructor', '0/__');
  files.set(corrupt, flipped(files.get(corrupt)));
  const [cluster, scratch, bucket, aws] = await Promise.all([
    serve(state),
    startScratchCluster(['a', 'b', 'c', 'd'], { now: FIRST_DAY }),
    serveBucket(files),
    startAws(),
  ]);
  onTestFinished(bucket.stop);
  onTestFinished(aws.stop);
  for (const index of 'abcd') scratch.fates[index] = LOST_FILE;

  const stateFile = join(scratchFolder(), 'state.json');
  const own = {
    check: { ES_HOST: cluster.url, ES_VERIFY_EVERY: '30d' },
    audit: { ES_AUDIT_LOCATION: 's3://bucket', AWS_ENDPOINT_URL_S3: bucket.url },
    drill: { ES_TARGET: scratch.url, ES_REPO: 'backups', ES_MAX_INDICES: '1' },
  };
  const variablesOf = (job: Job, more: object) => ({ ...aws.environment, CLUSTER_NAME: 'prod', ...own[job], ...more });
  const forget = () => {
    aws.clear();
    cluster.clearObservations();
    scratch.requests.length = 0;
  };

  async function shell(job: Job, more = {}) {
    forget();
    const env = {
      ...variablesOf(job, { ES_FORMAT: 'json', ES_STATE_FILE: stateFile, ...more }),
      ...clockAt(state.now),
    };
    const { stdout } = await runBinary([job], { env });
    return env.ES_FORMAT === 'json' ? JSON.parse(stdout) : stdout;
  }

  async function invoke(job: Job, more = {}) {
    forget();
    const environment = variablesOf(job, { STATE_TABLE: 'state', ...more });
    return (await invokeOnce({ job, environment, now: state.now })).report;
  }

  return {
    cluster,
    scratch,
    aws,
    shell,
    invoke,
    /** Moves on to the last of four days, and calls `eachDay` after each day's snapshots. */
    async passDays(eachDay = async () => {}) {
      for (state.now = FIRST_DAY; ; state.now += DAY) {
        if (state.now > FIRST_DAY) takeSnapshots();
        await eachDay();
        if (state.now === NOW) return;
      }
    },
    stored: () => ({ file: JSON.parse(readFileSync(stateFile, 'utf8')), items: [...aws.items.values()] }),
    restore({ file, items }) {
      writeFileSync(stateFile, JSON.stringify(file));
      for (const item of items) aws.items.set(item.id.S, item);
    },
  };
}
