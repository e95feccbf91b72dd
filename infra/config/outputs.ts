import { Annotations, CfnOutput, type NestedStack, type Stack } from 'aws-cdk-lib';
import { hashOf } from '../../lambda/util/hash.js';
import type { WatchdogFleet } from '../fleet.js';
import { PRODUCT, slugOf } from '../names.js';
import type { SnapshotWatchdog } from '../watchdog.js';

/** CloudFormation's limit for one template. */
const MAX_OUTPUTS = 200;

interface PlacedCluster {
  readonly name: string;
  readonly nested: NestedStack;
  readonly watchdog: SnapshotWatchdog;
}

export function addFleetOutputs(stack: Stack, fleet: WatchdogFleet): void {
  const { pageTopic, alertTopic, testAlarm, dashboardUrl, notifierFunction } = fleet;
  const values = {
    PageTopicArn: pageTopic.topicArn,
    AlertTopicArn: alertTopic.topicArn,
    TestAlarmName: testAlarm.alarmName,
    DashboardUrl: dashboardUrl,
    NotifierFunctionName: notifierFunction?.functionName,
    NotifierRoleArn: notifierFunction?.role?.roleArn,
  };
  for (const [id, value] of Object.entries(values)) if (value) new CfnOutput(stack, id, { value });
}

/** Each cluster's stack names its functions and roles. `cdk deploy` prints only the parent's outputs, so that repeats them. */
export function addClusterOutputs(parent: Stack, clusters: readonly PlacedCluster[]): void {
  const repeats = clusters.flatMap((cluster) => addOwnOutputs(cluster).map((id) => ({ id, cluster })));
  const taken = parent.node.findAll().filter((each) => each instanceof CfnOutput && each.stack === parent).length;
  if (taken + repeats.length > MAX_OUTPUTS) {
    Annotations.of(parent).addInfo(
      `${PRODUCT}: one stack cannot list the functions and roles of this many clusters. See the outputs of each cluster's nested stack.`,
    );
    return;
  }
  for (const { id, cluster } of repeats) {
    const value = cluster.nested.nestedStackResource?.getAtt(`Outputs.${id}`).toString() ?? '';
    new CfnOutput(parent, `${prefixOf(cluster.name, clusters)}${id}`, { value, description: slugOf(cluster.name) });
  }
}

function addOwnOutputs({ nested, watchdog }: PlacedCluster): string[] {
  const functions = { Check: watchdog.checkFunction, Audit: watchdog.auditFunction, Drill: watchdog.drillFunction };
  return Object.entries(functions)
    .flatMap(([job, lambda]) =>
      lambda?.role
        ? [
            new CfnOutput(nested, `${job}FunctionName`, { value: lambda.functionName }),
            new CfnOutput(nested, `${job}RoleArn`, { value: lambda.role.roleArn }),
          ]
        : [],
    )
    .map(({ node }) => node.id);
}

/** An output's name holds only letters and digits, so `eu-1` needs a hash where `eu1` is beside it. */
function prefixOf(name: string, clusters: readonly PlacedCluster[]): string {
  const plain = (text: string): string => slugOf(text).replace(/[^A-Za-z0-9]/g, '');
  const own = plain(name);
  const isShared = own !== name && clusters.some((other) => other.name !== name && plain(other.name) === own);
  return isShared ? `${own}${hashOf(name, 8)}` : own;
}
