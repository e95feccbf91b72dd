import { Stack } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { chunks } from '../../lambda/util/group-by.js';
import { byName } from '../../lambda/util/order.js';
import { alarmName, alarmOwner, logGroupName } from '../names.js';
import { OPTIONAL_JOBS } from '../settings/options.js';
import {
  ageGraph,
  alarmGrid,
  type ClusterView,
  clusterRows,
  fleetRows,
  latestFindings,
  pausedBanner,
  type Widget,
} from './widgets.js';

// CloudWatch's limits.
const COLUMNS = 24;
const MAX_WIDGETS = 500;
const ALARMS_PER_GRID = 100;
const LOG_GROUPS_PER_QUERY = 50;

/** Above this, graphs are of the whole fleet, and each cluster keeps only that of its age. */
const MAX_DETAILED_CLUSTERS = 20;

export function layOut(scope: Construct, members: readonly ClusterView[]): object[] {
  const { partition, region, account } = Stack.of(scope);
  const clusters = members.toSorted(byName);
  const arns = clusters
    .flatMap(({ name, alarms }) => alarms.map((id) => alarmName(scope, alarmOwner(name), id)))
    .map((name) => `arn:${partition}:cloudwatch:${region}:${account}:alarm:${name}`);
  const paused = clusters.filter((cluster) => cluster.paused).map(({ name }) => name);
  // The last result of a paused cluster would pass for news.
  const logGroups = clusters
    .filter((cluster) => !cluster.paused)
    .flatMap((cluster) =>
      (['check', ...OPTIONAL_JOBS.filter((job) => cluster[job])] as const).map((job) =>
        logGroupName(cluster.name, job),
      ),
    );
  const rows = [
    ...(paused.length > 0 ? [[pausedBanner(paused)]] : []),
    ...chunks(arns, ALARMS_PER_GRID).map((chunk) => [alarmGrid(chunk)]),
    ...chunks(logGroups, LOG_GROUPS_PER_QUERY).map((chunk) => [latestFindings(chunk)]),
    ...(clusters.length <= MAX_DETAILED_CLUSTERS
      ? clusters.flatMap(clusterRows)
      : [...fleetRows(clusters), ...chunks(clusters.map(ageGraph), 4)]),
  ];
  return place(rows, region).slice(0, MAX_WIDGETS);
}

/** Shares the width of each row among its widgets. */
function place(rows: readonly Widget[][], region: string): object[] {
  let nextY = 0;
  return rows.flatMap((row) => {
    const [width, y] = [Math.floor(COLUMNS / row.length), nextY];
    nextY += Math.max(...row.map(({ height }) => height));
    return row.map(({ type, height, properties }, column) => ({
      type,
      x: column * width,
      y,
      width,
      height,
      properties: type === 'alarm' || type === 'text' ? properties : { region, ...properties },
    }));
  });
}
