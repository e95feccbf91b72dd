import { Annotations, Stack, Token } from 'aws-cdk-lib';
import type { Construct, IConstruct } from 'constructs';
import { PRODUCT } from './names.js';
import { regionOfCredentials } from './placement.js';

const USUAL_QUOTA = 300;
const SMALLER_QUOTAS: Readonly<Record<string, number>> = { 'af-south-1': 100, 'eu-south-1': 100 };

/** By app, then by account and region. */
const counts = new WeakMap<IConstruct, Map<string, number>>();

/** Warns once the watchdogs alone outgrow an event bus. It is no error, since AWS raises the quota on request. */
export function countRule(scope: Construct): void {
  const { environment, region } = Stack.of(scope);
  const inApp = counts.get(scope.node.root) ?? new Map<string, number>();
  const rules = (inApp.get(environment) ?? 0) + 1;
  counts.set(scope.node.root, inApp.set(environment, rules));
  const quota = SMALLER_QUOTAS[Token.isUnresolved(region) ? (regionOfCredentials() ?? '') : region] ?? USUAL_QUOTA;
  if (rules !== quota + 1) return;
  Annotations.of(scope).addWarningV2(
    `${PRODUCT}:tooManyRules`,
    `The watchdogs take more than ${quota} EventBridge rules, one for each job, and by default an event bus holds no more. ` +
      'The deployment will fail, unless you have raised "Number of rules" for EventBridge in Service Quotas.',
  );
}
