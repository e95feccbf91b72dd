// With RECORD_RELEASE=<name>, this first records the build at hand as a release that later ones must honour.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { restoresOn } from '../drill/support/scratch-cluster.js';
import { appFor, synthesize } from '../infra/support/templates.js';
import { verdicts } from '../support/check.js';
import { MINUTE } from '../support/cluster/index.js';
import { startInstallation } from './installation.js';
import { publicSurface } from './surface.js';

const RELEASES = 'test/promises/releases';
const { RECORD_RELEASE } = process.env;

it.runIf(RECORD_RELEASE)('records a release', async () => {
  const folder = `${RELEASES}/${RECORD_RELEASE}`;
  const save = (name: string, value: unknown) =>
    writeFileSync(`${folder}/${name}`, `${JSON.stringify(value, null, 2)}\n`);
  mkdirSync(folder, { recursive: true });
  copyFileSync('watchdog.config.example.yaml', `${folder}/config.yaml`);
  save('surface.json', await publicSurface());
  const { shell, invoke, passDays, scratch, stored } = await startInstallation();
  await passDays(async () => {
    await shell('check');
    await invoke('check');
  });
  for (const run of [invoke, shell]) await run('audit', { ES_AUDIT_READ_DATA: '100' });
  for (const run of [invoke, shell]) await run('drill');
  save('state.json', { ...stored(), failedIndex: restoresOn(scratch)[0] });
});

/** Taken once for all releases, since it needs some twenty runs of the built files. */
let surface: ReturnType<typeof publicSurface>;

describe.each(readdirSync(RELEASES))('what release %s promised', (release) => {
  const read = (name: string) => parse(readFileSync(`${RELEASES}/${release}/${name}`, 'utf8'));

  async function upgraded() {
    const installation = await startInstallation();
    await installation.passDays();
    installation.restore(read('state.json'));
    installation.cluster.state.now += 15 * MINUTE;
    return installation;
  }

  it('every public name is still there', async () => {
    surface ??= publicSurface();
    const today = await surface;
    const lost = Object.entries<string[]>(read('surface.json')).flatMap(([kind, names]) =>
      names.filter((name) => !today[kind].includes(name)).map((name) => `${kind}: ${name}`),
    );
    expect(lost).toEqual([]);
  });

  it('its config file deploys', () => {
    expect(synthesize(appFor(read('config.yaml'))).ofType('Lambda::Function')).toHaveLength(1);
  });

  describe.each(['shell', 'invoke'])('its stored state, through %s', (way) => {
    it('spares the check its verification, its reads and a second alert, and keeps the size history', async () => {
      const { cluster, aws, [way]: run } = await upgraded();
      const report = await run('check');
      expect(verdicts(report)).toEqual(['CRITICAL repository_missing gone']);
      expect(report.notChecked).not.toContainEqual(expect.objectContaining({ check: 'size', subject: 'nightly' }));
      expect(cluster.requests.filter(({ method }) => method === 'POST')).toEqual([]);
      expect(cluster.snapshotReads['by-cron']).toBeLessThanOrEqual(10);
      expect(aws.alerts).toEqual([]);
    });

    it("lets the check quote the audit, and keeps the audit's corrupt file reported", async () => {
      const { [way]: run } = await upgraded();
      const outage = await run('check', { ES_HOST: 'http://127.0.0.1:9' });
      expect(outage.messages[0]).toMatch(/The storage audit of .* saw a whole snapshot/);
      expect(verdicts(await run('audit'))).toEqual(['CRITICAL file_corrupt constructor']);
    });
  });

  it("its drill's failure stays open while the target is away, and a shell drills the failed index again", async () => {
    const { scratch, shell, invoke } = await upgraded();
    scratch.fates = {};
    expect((await invoke('drill', { ES_TARGET: 'http://127.0.0.1:9' })).label).toBe('CRITICAL');
    await shell('drill');
    expect(restoresOn(scratch)).toContain(read('state.json').failedIndex);
  });
});
