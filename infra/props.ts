import { Arn, ArnFormat } from 'aws-cdk-lib';
import type { ISecurityGroup } from 'aws-cdk-lib/aws-ec2';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IDomain } from 'aws-cdk-lib/aws-opensearchservice';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { Input } from '../lambda/settings/declaration.js';
import { SettingsError } from '../lambda/settings/resolve.js';
import type { fleetOptions, jobOptions, ScheduledJob } from './settings/options.js';
import type { Values } from './settings/section.js';

/** The options that take a construct as well as the name or ARN that a config file gives. */
interface Resources {
  readonly secret: ISecret;
  readonly pagerDutySecret: ISecret;
  readonly notifySecret: ISecret;
  readonly notifySecretKey: IKey;
  readonly secretKey: IKey;
  readonly bucketKey: IKey;
  readonly encryptionKey: IKey;
  readonly pageTopic: ITopic;
  readonly alertTopic: ITopic;
  readonly domain: IDomain;
  readonly securityGroups: readonly ISecurityGroup[];
}

type OrResources<Written> = {
  readonly [Key in keyof Written]: Written[Key] | (Key extends keyof Resources ? Resources[Key] : never);
};

export type JobProps<Job extends ScheduledJob> = Input<(typeof jobOptions)[Job]['runtime']> &
  OrResources<Input<(typeof jobOptions)[Job]['deployment']>>;

export type AuditProps = JobProps<'audit'> & { readonly location: string };
export type DrillProps = JobProps<'drill'> & { readonly repo: string };

export type SharedProps = OrResources<Input<typeof fleetOptions>>;

export type WatchdogFleetProps = SharedProps & {
  /** Names the dashboard and the shared alarms. By default, es-snapshot-check. */
  readonly name?: string;
};

export function fleetValues(props: WatchdogFleetProps): Values {
  const { pagerDutySecret, notifySecret, notifySecretKey, pageTopic, alertTopic, encryptionKey } = props;
  return {
    ...props,
    pagerDutySecret: asText(pagerDutySecret, secretIdOf),
    notifySecret: asText(notifySecret, secretIdOf),
    notifySecretKey: asText(
      notifySecretKey ?? (typeof notifySecret === 'object' ? notifySecret?.encryptionKey : undefined),
      (key) => key.keyArn,
    ),
    pageTopic: asText(pageTopic, (topic) => topic.topicArn),
    alertTopic: asText(alertTopic, (topic) => topic.topicArn),
    encryptionKey: asText(encryptionKey, (key) => key.keyArn),
  };
}

/** A job's props as a config file would give them: each construct becomes its name, id or ARN. */
export function jobValues(props: Values, hostKey?: string): Values {
  const { secret, domain, securityGroups, secretKey, bucketKey } = props as Partial<Resources>;
  const implied = {
    ...(typeof secret === 'object' && secret?.encryptionKey && { secretKey: secret.encryptionKey.keyArn }),
    ...(typeof domain === 'object' && domain && hostKey && { [hostKey]: `https://${domain.domainEndpoint}` }),
  };
  const given = {
    ...props,
    secret: asText(secret, secretIdOf),
    secretKey: asText(secretKey, (key) => key.keyArn),
    bucketKey: asText(bucketKey, (key) => key.keyArn),
    domain: asText(domain, domainArnOf),
    securityGroups: Array.isArray(securityGroups)
      ? securityGroups.map((group: ISecurityGroup) => asText(group, ({ securityGroupId }) => securityGroupId))
      : securityGroups,
  };
  return { ...implied, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}

function asText<Resource extends object>(
  value: Resource | string | undefined,
  textOf: (resource: Resource) => string,
): string | undefined {
  return typeof value === 'object' && value !== null ? textOf(value) : value;
}

/** Never a partial ARN: Secrets Manager misreads one whose name ends like a suffix, as `es-reader` does. */
function secretIdOf(secret: ISecret): string {
  if (secret.secretFullArn) return secret.secretFullArn;
  const { account, region, resourceName } = Arn.split(secret.secretArn, ArnFormat.COLON_RESOURCE_NAME);
  if (resourceName && account === secret.stack.account && region === secret.stack.region) return resourceName;
  throw new SettingsError(`${secret.node.path}: import the secret by its name or its complete ARN, not a partial one`);
}

/** `Domain.fromDomainEndpoint` takes the endpoint's `search-` or `vpc-` for part of the domain's name. */
function domainArnOf({ domainArn, domainName, domainEndpoint }: IDomain): string {
  const misread = domainEndpoint.startsWith(`${domainName}-`) && domainName !== 'search' && domainName !== 'vpc';
  return misread ? domainArn.replace(/:domain\/(search|vpc)-/, ':domain/') : domainArn;
}
