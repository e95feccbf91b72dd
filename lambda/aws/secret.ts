import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { decodeText } from '../util/decode.js';
import { homeOf } from './arn.js';
import { callAws } from './call.js';

export async function getSecretText(secretId: string, deadline: number): Promise<string> {
  const command = new GetSecretValueCommand({ SecretId: secretId });
  // A client does not follow an ARN to its region.
  const { region } = homeOf(secretId);
  const secret = await callAws(SecretsManagerClient, deadline, (client, options) => client.send(command, options), {
    region,
  });
  return secret.SecretString ?? decodeText(secret.SecretBinary ?? new Uint8Array());
}
