import { Stack, Token } from 'aws-cdk-lib';
import type { Construct } from 'constructs';
import { hashOf } from '../lambda/util/hash.js';
import type { ScheduledJob } from './settings/options.js';

export const PRODUCT = 'es-snapshot-check';

/** A cluster's name in a form that every AWS resource accepts. Two different names never share one. */
export function slugOf(name: string): string {
  if (Token.isUnresolved(name) || /^[A-Za-z0-9][\w-]{0,63}$/.test(name)) return name;
  const words = name.normalize('NFKD').replace(/\p{M}/gu, '').match(/\w+/g) ?? ['cluster'];
  return `${words.join('-').slice(0, 50)}-${hashOf(name, 8)}`;
}

/** PagerDuty merges incidents by alarm name, so the name holds the account and the region. */
export function alarmName(scope: Construct, owner: string, alarm: string): string {
  const { account, region } = Stack.of(scope);
  return [owner, alarm, account, region].join('/');
}

/** What the names of a cluster's alarms start with. */
export function alarmOwner(cluster: string): string {
  return `${PRODUCT}/${slugOf(cluster)}`;
}

export function logGroupName(cluster: string, job: ScheduledJob | 'notifier'): string {
  return `/${PRODUCT}/${slugOf(cluster)}/${job}`;
}
