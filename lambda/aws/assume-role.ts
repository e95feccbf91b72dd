import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { SECOND } from '../util/duration.js';
import { callAws, type Identity } from './call.js';

const TIME_LIMIT = 10 * SECOND;

export interface Role {
  readonly arn: string;
  readonly externalId: string | undefined;
}

export interface TemporaryCredentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string;
  readonly expiration: Date | undefined;
}

export async function assumeRole(role: Role, caller: Identity): Promise<TemporaryCredentials> {
  const input = { RoleArn: role.arn, ExternalId: role.externalId, RoleSessionName: 'es-snapshot-check' };
  const { Credentials } = await callAws(
    STSClient,
    Date.now() + TIME_LIMIT,
    (client, options) => client.send(new AssumeRoleCommand(input), options),
    caller,
  );
  const { AccessKeyId: accessKeyId, SecretAccessKey: secretAccessKey, SessionToken: sessionToken } = Credentials ?? {};
  if (!accessKeyId || !secretAccessKey || !sessionToken) throw new Error('the reply has no credentials');
  return { accessKeyId, secretAccessKey, sessionToken, expiration: Credentials?.Expiration };
}
