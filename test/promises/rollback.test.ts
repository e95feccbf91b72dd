import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { startInstallation } from './installation.js';

it("every job runs beside a later release's items, says so, and leaves them as they are", async () => {
  const { file, items } = JSON.parse(readFileSync('test/promises/releases/ffeb14e/state.json', 'utf8'));
  const later = (value: object) => ({ ...value, version: 1000 });
  for (const item of Object.values(file.items)) item.value = later(item.value);
  for (const id of ['heartbeat#prod', 'latest-report/prod/check']) items.push({ id: { S: id }, value: { S: '{}' } });
  for (const { value } of items) value.S = JSON.stringify(later(JSON.parse(value.S)));
  const { shell, invoke, passDays, restore, stored } = await startInstallation();
  await passDays();
  restore(structuredClone({ file, items }));

  const reports = [await invoke('check', { REPEAT_STATUS_MINUTES: '120', REPORT_KEY: 'latest-report/prod/check' })];
  reports.push(await invoke('audit'), await invoke('drill'));
  for (const job of ['check', 'audit', 'drill']) reports.push(await shell(job));

  expect(stored()).toEqual({ file, items });
  for (const report of reports) {
    expect(JSON.stringify(report)).toContain('a later release wrote the item');
    expect(report.version).toBe(manifest.version);
  }
});
