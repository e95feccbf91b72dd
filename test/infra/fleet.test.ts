import { App, Stack } from 'aws-cdk-lib';
import { describe, expect, it } from 'vitest';
import { layOut } from '../../infra/dashboard/layout.js';
import { staggeredSchedule } from '../../infra/schedule.js';
import { HOUR, MINUTE } from '../../lambda/util/duration.js';
import { appFor, cluster, synthesize } from './support/templates.js';

const fleetOf = (clusters: object[]) => synthesize(appFor({ email: 'ops@example.com', stacks: ['eu'], clusters }));

describe('a fleet', () => {
  const before = fleetOf([cluster('a'), cluster('gone'), cluster('b'), cluster('far', { stack: 'eu' })]);
  const after = fleetOf([cluster('new'), cluster('b'), cluster('a')]);

  it('changes nothing but the dashboard for the others when clusters come, go and swap places', () => {
    const others = ({ resources }) =>
      Object.fromEntries(
        resources
          .filter(({ stack, id }) => !/Cluster-?(gone|far|new)|Dashboard/.test(stack + id))
          .map((resource) => [resource.name, resource]),
      );
    expect(Object.keys(others(after)).length).toBeGreaterThan(30);
    expect(others(after)).toEqual(others(before));
  });

  it('leaves nothing of a removed cluster, even of the last in its stack', () => {
    expect(before.resources.filter(({ DeletionPolicy }) => DeletionPolicy === 'Retain')).toEqual([]);
    expect(JSON.stringify(after.templates)).not.toMatch(/gone|far\b/);
    expect(Object.keys(after.templates['es-snapshot-check-eu.template.json'].Resources)).toEqual(['Placeholder']);
    const outputs = ({ templates }) =>
      Object.entries(templates['es-snapshot-check.template.json'].Outputs).filter(([id]) => !/^(gone|new)/.test(id));
    expect(Object.fromEntries(outputs(after))).toEqual(Object.fromEntries(outputs(before)));
  });

  it('shares the topics and the table with a cluster in a further stack', () => {
    const shared = before.ofType('Lambda::Function').map(({ Properties }) => {
      const { ALERT_TOPIC_ARN, STATE_TABLE } = Properties.Environment.Variables;
      return `${ALERT_TOPIC_ARN} ${STATE_TABLE}`;
    });
    expect(shared).toEqual(Array(4).fill(shared[0]));
  });

  it('fits 200 clusters in one operation on nested stacks', () => {
    const own = after.resources.filter(({ stack }) => stack === 'Cluster-a').length + 1;
    expect(after.resources.length + 197 * own).toBeLessThanOrEqual(2500);
  });

  it('says how to split a stack that outgrows one operation', () => {
    const jobs = { audit: { location: 's3://backups' }, drill: { target: 'https://b', secret: 's', repo: 'r' } };
    const appOf = (length: number) =>
      appFor({ defaults: jobs, clusters: Array.from({ length }, (_, index) => cluster(`c${index}`)) });
    expect(() => appOf(81)).toThrow(/would hold 2602 resources.*"stacks: \[more\]"/);
    // The most that the first release took.
    const { metadata } = appOf(80).node.findChild('es-snapshot-check').node;
    expect(metadata.map(({ data }) => data)).toContainEqual(expect.stringMatching(/^Unless it is deployed already/));
  });
});

describe('200 clusters', () => {
  const names = Array.from({ length: 200 }, (_, index) => `cluster-${index}`);

  it('are spread over every minute of the interval', () => {
    const starts = names.map((name) => staggeredSchedule(15 * MINUTE, name).expressionString);
    const sizes = [...new Set(starts)].map((start) => starts.filter((each) => each === start).length);
    expect(sizes).toHaveLength(15);
    expect(Math.max(...sizes)).toBeLessThan(27);
  });

  it('start within the first interval of the day when it is hours long', () => {
    for (const name of names) {
      expect(staggeredSchedule(6 * HOUR, name).expressionString).toMatch(/^cron\([1-5]?\d [0-5]\/6 \* \* \? \*\)$/);
    }
  });

  it("all appear on a dashboard that keeps to CloudWatch's limits", () => {
    const alarms = Array.from({ length: 12 }, (_, index) => `alarm-${index}`);
    const widgets = layOut(
      new Stack(new App()),
      names.map((name) => ({ name, alarms, audit: {}, drill: {} })),
    );
    const ofType = (type: string) =>
      widgets.filter((widget) => widget.type === type).map(({ properties }) => properties);
    expect(widgets.length).toBeLessThanOrEqual(500);
    expect(ofType('alarm').map((grid) => grid.alarms.length)).toEqual(Array(24).fill(100));
    expect(ofType('log').map(({ query }) => query.match(/SOURCE/g).length)).toEqual(Array(12).fill(50));
    expect(ofType('metric').filter(({ title }) => title.endsWith('backup age'))).toHaveLength(200);
  });
});
