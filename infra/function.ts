import { RemovalPolicy } from 'aws-cdk-lib';
import { Policy, PolicyDocument, type PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, type FunctionOptions, Function as Lambda, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import { type Construct, Dependable, type IConstruct } from 'constructs';
import { type BundleName, bundleOf } from './bundles.js';
import { logStatement } from './permissions.js';
import { waive } from './waive.js';

interface OwnFunctionProps extends FunctionOptions {
  readonly bundle: BundleName;
  readonly log: { readonly name: string; readonly retentionDays: number };
  /** What it may do besides logging. */
  readonly statements: readonly PolicyStatement[];
}

/** One of our bundles, with a role and a log group of its own. */
export function addFunction(scope: Construct, { bundle, log, statements, ...options }: OwnFunctionProps): Lambda {
  const logGroup = new LogGroup(scope, 'Logs', {
    logGroupName: log.name,
    retention: log.retentionDays,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  const lambda = new Lambda(scope, 'Function', {
    ...options,
    code: bundleOf(bundle),
    handler: 'index.handler',
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    logGroup,
    role: addRole(scope, [logStatement(logGroup.logGroupArn), ...statements]),
  });
  waive(lambda, 'L1', 'nodejs24.x is the newest runtime that the bundles are tested on.');
  return lambda;
}

function addRole(scope: Construct, statements: PolicyStatement[]): Role {
  const role = new Role(scope, 'Role', {
    assumedBy: new ServicePrincipal('lambda.amazonaws.com'),
    inlinePolicies: { Watchdog: new PolicyDocument({ statements }) },
  });
  waive(
    role,
    'IAM5',
    'PutMetricData and network interfaces take no resource, and conditions limit them. The other wildcards are ' +
      "the paths of one domain, the objects of one repository, and GenerateDataKey's variants on one key.",
  );
  // The function waits for its role by referring to it. CDK would say so twice, which cfn-lint warns of.
  Dependable.implement(role, {
    get dependencyRoots(): IConstruct[] {
      return role.node.children.filter((child) => child instanceof Policy);
    },
  });
  return role;
}
