// Times `cdk synth` for a fleet, the build included: npx tsx test/bench/fleet-synth.ts [CLUSTERS]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { offlineEnvironment } from '../support/offline-environment.js';

const size = Number(process.argv[2] ?? 200);
const clusters = Array.from({ length: size }, (_, index) => ({
  name: `cluster-${index}`,
  host: `https://search-${index}.example.com:9200`,
  secret: `es/cluster-${index}`,
}));

const GROUP_SIZE = 75;
const groupOf = (index: number): string | undefined =>
  index < GROUP_SIZE ? undefined : `part${Math.floor(index / GROUP_SIZE)}`;

const fleets = {
  'check only': { clusters },
  'check, audit and drill': {
    stacks: [...new Set(clusters.flatMap((_, index) => groupOf(index) ?? []))],
    defaults: { drill: { target: 'https://scratch.example.com:9200', secret: 'es/scratch' } },
    clusters: clusters.map((cluster, index) => ({
      ...cluster,
      stack: groupOf(index),
      audit: { location: `s3://example-backups/${cluster.name}` },
      drill: { repo: cluster.name },
    })),
  },
};

function measure(config: object): object {
  const folder = mkdtempSync(join(tmpdir(), 'fleet-synth-'));
  try {
    const [file, output] = [join(folder, 'fleet.json'), join(folder, 'out')];
    writeFileSync(file, JSON.stringify({ email: 'ops@example.com', ...config }));
    const start = performance.now();
    execFileSync(
      'npx',
      ['cdk', 'synth', '--quiet', '--no-notices', '--no-lookups', '-c', `config=${file}`, '-o', output],
      {
        env: { ...process.env, ...offlineEnvironment },
        stdio: 'pipe',
      },
    );
    const seconds = Math.round((performance.now() - start) / 100) / 10;
    const templates = readdirSync(output)
      .filter((name) => name.endsWith('.template.json'))
      .map((name) => readFileSync(join(output, name)));
    const resources = templates.map((bytes) => Object.keys(JSON.parse(String(bytes)).Resources).length);
    return {
      seconds,
      resources: resources.reduce((sum, count) => sum + count),
      'most in a template': Math.max(...resources),
      'largest template, kB': Math.round(Math.max(...templates.map((bytes) => bytes.length)) / 1000),
      load: loadavg()[0],
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

console.log(`${size} clusters, Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
console.table(Object.fromEntries(Object.entries(fleets).map(([name, config]) => [name, measure(config)])));
