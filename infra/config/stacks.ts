import {
  Annotations,
  type App,
  CfnResource,
  CfnWaitConditionHandle,
  NestedStack,
  PermissionsBoundary,
  Stack,
  Tags,
} from 'aws-cdk-lib';
import { SettingsError } from '../../lambda/settings/resolve.js';
import { groupBy } from '../../lambda/util/group-by.js';
import { WatchdogFleet } from '../fleet.js';
import { PRODUCT, slugOf } from '../names.js';
import { SnapshotWatchdog } from '../watchdog.js';
import type { Config } from './config.js';
import { addClusterOutputs, addFleetOutputs } from './outputs.js';

// CloudFormation's limits: on one template, and on one operation over a stack and those nested in it.
const MAX_RESOURCES = 500;
const MAX_NESTED_RESOURCES = 2500;
/** The constructs that a cluster has gained since the first release. */
const ADDED_LATER = ['drill-blind', 'Heartbeat'];

/**
 * One main stack with what is shared, and in it a nested stack for each cluster. A cluster's place follows from its
 * own entry alone, and dropping the entry deletes its stack, which `cdk deploy` never does to a top-level one.
 */
export function addStacks(app: App, config: Config): void {
  const { name, account, region, tags = {} } = config;
  const permissionsBoundary = boundaryOf(config.permissionsBoundary);
  const newStack = (id: string, description: string): Stack =>
    new Stack(app, id, {
      env: { account, region },
      description,
      tags,
      permissionsBoundary,
      suppressTemplateIndentation: true,
    });
  // A stack's tags reach only some kinds of resource, so each resource gets them too.
  for (const [key, value] of Object.entries(tags)) Tags.of(app).add(key, value);

  const main = newStack(name, `${PRODUCT}: watches Elasticsearch and OpenSearch backups`);
  const fleet = new WatchdogFleet(main, 'Fleet', { ...config.fleet, name });
  addFleetOutputs(main, fleet);
  const stacks = new Map<string | undefined, Stack>([[undefined, main]]);
  for (const id of new Set(config.stacks)) {
    const stack = newStack(`${name}-${id}`, `${PRODUCT}: further clusters of ${name}`);
    // A template needs a resource, and a stack must still deploy once its last cluster is gone.
    new CfnWaitConditionHandle(stack, 'Placeholder');
    stacks.set(id, stack);
  }
  if (config.stacks.length > 0) exportShared(main, fleet);

  // Before they are built, which takes memory that so many would exhaust.
  for (const [id, placed] of groupBy(config.clusters, ({ stack }) => stack)) {
    if (placed.length > MAX_RESOURCES)
      throw new SettingsError(tooLarge(stacks.get(id) ?? main, `${placed.length} clusters`));
  }
  const clusters = config.clusters.map(({ name, stack, props }) => {
    const nested = new NestedStack(stacks.get(stack) ?? main, `Cluster-${slugOf(name)}`);
    return { name, nested, watchdog: new SnapshotWatchdog(nested, 'Watchdog', { ...props, fleet }) };
  });
  for (const stack of stacks.values()) {
    addClusterOutputs(
      stack,
      clusters.filter(({ nested }) => nested.nestedStackParent === stack),
    );
    rejectOversized(stack);
  }
}

function boundaryOf(policy: string | undefined): PermissionsBoundary | undefined {
  if (policy === undefined) return undefined;
  return policy.startsWith('arn:') ? PermissionsBoundary.fromArn(policy) : PermissionsBoundary.fromName(policy);
}

/** Always, because CloudFormation will not drop an export in the deployment that drops its last user. */
function exportShared(stack: Stack, { pageTopic, alertTopic, alertKey, stateTable }: WatchdogFleet): void {
  const values = [pageTopic.topicArn, alertTopic.topicArn, alertKey?.keyArn, stateTable.tableArn, stateTable.tableName];
  for (const value of values) if (value && !value.startsWith('arn:')) stack.exportValue(value);
}

function rejectOversized(stack: Stack): void {
  const resources = stack.node.findAll().filter(CfnResource.isCfnResource);
  const own = resources.filter((resource) => resource.stack === stack);
  if (resources.length <= MAX_NESTED_RESOURCES && own.length <= MAX_RESOURCES) return;
  const message = tooLarge(stack, `${resources.length} resources`);
  // A stack that was deployed without these must still upgrade. It can, since an update touches only what changes.
  const earlier = resources.filter(({ node }) => !ADDED_LATER.includes(node.scope?.node.id ?? ''));
  if (earlier.length > MAX_NESTED_RESOURCES || own.length > MAX_RESOURCES) throw new SettingsError(message);
  Annotations.of(stack).addWarningV2(`${PRODUCT}:tooLargeToCreate`, `Unless it is deployed already, ${message}`);
}

function tooLarge({ stackName }: Stack, content: string): string {
  return (
    `the stack ${stackName} would hold ${content}, more than CloudFormation deploys at once. ` +
    'Add "stacks: [more]" at the top level and "stack: more" to the clusters that are not deployed yet.'
  );
}
