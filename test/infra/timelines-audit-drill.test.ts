import { describe, expect, it, onTestFinished } from 'vitest';
import { recorded } from '../audit/support/recorded.js';
import { serveBucket } from '../audit/support/s3.js';
import { LOST_FILE, startScratchCluster } from '../drill/support/scratch-cluster.js';
import { refuse } from '../support/aws/index.js';
import { HOUR, healthyCluster, startCluster } from '../support/cluster/index.js';
import { startFunction } from '../support/invoke.js';
import { appFor, cluster, synthesize } from './support/templates.js';
import { messagesOf, onSchedule, pagesOf, startJob } from './support/timeline.js';

const DAY = 24 * 60;
const jobs = {
  audit: { location: 's3://bucket' },
  drill: { target: 'https://scratch.example.com', secret: 'es/scratch', repo: 'backups', every: '1d' },
};
const stack = synthesize(appFor({ email: 'ops@example.com', clusters: [cluster('Zürich prod', jobs)] }));

async function startAudit(start?: typeof startFunction) {
  const repository = recorded('es-8.19');
  const options = { intercept: undefined };
  const bucket = await serveBucket(repository.files, options);
  onTestFinished(bucket.stop);
  const job = await startJob(stack, 'audit', { ES_AUDIT_S3_ENDPOINT: bucket.url }, start);
  const data = repository.matching(/\/__/).map((path) => [path, repository.files.get(path)]);
  return {
    ...job,
    /** `.` whole, `C` with its data lost, and `b` refused. */
    async record(timeline: string) {
      const runs = [];
      for (const letter of timeline) {
        for (const [path, bytes] of data) repository.files[letter === 'C' ? 'delete' : 'set'](path, bytes);
        options.intercept = (_, response) =>
          letter === 'b' && response.writeHead(403).end('<Error><Code>AccessDenied</Code></Error>');
        runs.push(await job.run());
      }
      return runs;
    },
  };
}

async function startDrill(start?: typeof startFunction) {
  const target = await startScratchCluster();
  return { target, ...(await startJob(stack, 'drill', { ES_TARGET: target.url }, start)) };
}

async function startCheck() {
  const server = await startCluster(healthyCluster());
  onTestFinished(server.stop);
  return startJob(stack, 'check', { ES_HOST: server.url });
}

describe('the audit', () => {
  it('as built, pages once each for a lost file, for no access and for silence', async () => {
    const { record } = await startAudit(startFunction);
    const pages = pagesOf(stack, 'audit', onSchedule(await record('..Cbb.'), DAY), 10 * DAY);

    expect(pages.map(({ message, minute }) => [message, minute / 60])).toEqual([
      ['audit-critical ALARM', 3 * 24],
      ['audit-blind ALARM', 5 * 24],
      ['audit-critical OK', 6 * 24],
      ['audit-blind OK', 6 * 24],
      ['audit-not-running ALARM', 6 * 24 + 50],
    ]);
  });

  it.each([
    ['audit-critical', '..C..'],
    ['audit-blind', '.bb..'],
  ])('resolves %s for good when it is run by hand after a repair', async (alarm, timeline) => {
    const runs = await (await startAudit()).record(timeline);
    const [byHand] = runs.splice(3, 1);

    for (const later of [1, 30, 90, 600]) {
      expect(
        pagesOf(stack, 'audit', [...onSchedule(runs, DAY), { ...byHand, minute: 3 * DAY + later }], 5 * DAY),
      ).toEqual([
        { message: `${alarm} ALARM`, minute: 3 * DAY },
        { message: `${alarm} OK`, minute: 3 * DAY + later },
      ]);
    }
  });
});

describe('the drill', () => {
  it('as built, pages once each for a failed drill, for none passed and for silence', async () => {
    const { target, run } = await startDrill(startFunction);
    const [start, runs] = [Date.now(), []];
    for (let hour = 1; hour <= 75; hour++) {
      target.fates = hour > 1 && hour < 60 ? { orders: LOST_FILE } : {};
      runs.push(await run({ now: start + hour * HOUR + 1000 * hour }));
    }

    expect(
      pagesOf(stack, 'drill', onSchedule(runs, 60), 85 * 60).map(({ message, minute }) => [message, minute / 60]),
    ).toEqual([
      ['drill-failed ALARM', 25],
      ['drill-overdue ALARM', 49],
      ['drill-failed OK', 73],
      ['drill-overdue OK', 73],
      ['drill-not-running ALARM', 75 + 4],
    ]);

    // The run that passes comes by hand, some minutes after one that failed.
    const [byHand] = runs.splice(72, 1);
    for (const later of [5, 30, 55]) {
      expect(
        messagesOf(pagesOf(stack, 'drill', [...onSchedule(runs, 60), { ...byHand, minute: 72 * 60 + later }], 76 * 60)),
      ).toHaveLength(4);
    }
  });

  it('does not page for one run that could not start, and resolves for good after a run by hand', async () => {
    const { aws, run } = await startDrill();
    const good = await run();
    aws.secrets.clear();
    const bad = await run();
    const scheduled = onSchedule([good, bad, good, bad, bad, bad, good, good, good], 60);

    for (const later of [5, 30, 55]) {
      const pages = pagesOf(stack, 'drill', [...scheduled, { ...good, minute: 360 + later }], 600);
      expect(messagesOf(pages)).toEqual(['drill-blind ALARM', 'drill-blind OK']);
    }
  });
});

describe('each way of failing ends in a page', () => {
  const denying =
    (prefix: string) =>
    ({ aws }) => {
      aws.intercept = (call, response) =>
        call.action.startsWith(prefix) && refuse(call, response, 403, 'AccessDenied', 'No.');
    };
  const noSecret = ({ aws }) => aws.secrets.clear();
  const CLOSED = 'http://127.0.0.1:9';
  const STARTS = { check: [startCheck, 15, 8], audit: [startAudit, DAY, 5], drill: [startDrill, 60, 6] };

  it.each([
    ['check', 'has no secret', noSecret, {}, ['blind']],
    ['check', 'has wrong settings', () => {}, { ES_WARN_AGE: 'x' }, ['blind']],
    ['check', 'cannot reach the cluster or the table', denying('dynamodb'), { ES_HOST: CLOSED }, ['blind']],
    ['check', 'cannot put metrics', denying('cloudwatch'), {}, ['not-running']],
    ['check', 'cannot publish', denying('sns'), { ES_WARN_AGE: '1s' }, ['delivery-failed']],
    ['audit', 'cannot reach the bucket', () => {}, { ES_AUDIT_S3_ENDPOINT: CLOSED }, ['audit-blind']],
    ['audit', 'has wrong settings and no table', denying('dynamodb'), { ES_AUDIT_READ_DATA: 'x' }, ['audit-blind']],
    ['audit', 'cannot put metrics', denying('cloudwatch'), {}, ['audit-not-running']],
    ['audit', 'cannot publish', denying('sns'), { ES_AUDIT_WARN_AGE: '1s' }, ['audit-delivery-failed']],
    ['drill', 'has no secret', noSecret, {}, ['drill-blind']],
    ['drill', 'has wrong settings', () => {}, { ES_MAX_SIZE: 'x' }, ['drill-blind']],
    ['drill', 'is denied the table', denying('dynamodb'), {}, ['drill-blind']],
    ['drill', 'may only read the table', denying('dynamodb:PutItem'), {}, ['drill-blind']],
    ['drill', 'cannot put metrics', denying('cloudwatch'), {}, ['drill-not-running']],
    ['drill', 'cannot publish', denying('sns'), { ES_REPO: 'other' }, ['drill-delivery-failed']],
  ])('the %s that %s', async (job, _, breakIt, environment, alarms) => {
    const [start, interval, amount] = STARTS[job];
    const running = await start();
    breakIt(running);
    const runs = [];
    for (let n = 0; n < amount; n++) runs.push(await running.run({ environment }));

    expect(messagesOf(pagesOf(stack, job, onSchedule(runs, interval), amount * interval))).toEqual(
      alarms.map((alarm) => `${alarm} ALARM`),
    );
  });

  it('the drill that cannot reach its target', async () => {
    const { run } = await startDrill();
    const [start, environment] = [Date.now(), { ES_TARGET: CLOSED }];
    const runs = [await run({ environment }), await run({ now: start + 49 * HOUR })];

    const pages = pagesOf(
      stack,
      'drill',
      runs.map((each, n) => ({ ...each, minute: 60 + n * 49 * 60 })),
      51 * 60,
    );
    expect(messagesOf(pages)).toContain('drill-overdue ALARM');
  });
});
