import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { type Credentials, parseSecret } from '../cluster/connection/credentials.js';
import { decodeText } from '../util/decode.js';
import { errorMessage } from '../util/phrases.js';
import { callAws } from './call.js';

export class SecretUnreadable extends Error {}

/** Read on every run and never cached, so that a rotated secret works at once. */
export async function readSecret(secretId: string, deadline: number): Promise<Credentials> {
  try {
    const command = new GetSecretValueCommand({ SecretId: secretId });
    const { SecretString: text, SecretBinary: bytes } = await callAws(
      SecretsManagerClient,
      deadline,
      (client, options) => client.send(command, options),
    );
    return parseSecret(text ?? decodeText(bytes ?? new Uint8Array()));
  } catch (error) {
    throw new SecretUnreadable(`Secret ${secretId} cannot be used: ${errorMessage(error)}`);
  }
}
