import { createPrivateKey, X509Certificate } from 'node:crypto';
import type { ConnectionSettings } from '../../settings/connection-options.js';
import { SettingsError } from '../../settings/resolve.js';
import { decodeText } from '../../util/decode.js';
import { codeOf } from '../../util/error-code.js';
import { FileTooLarge, readLimited } from '../../util/read-file.js';
import type { Credentials } from './credentials.js';

export interface TlsOptions {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
  readonly rejectUnauthorized: boolean;
}

const PEM_BLOCK = /-----BEGIN ([A-Z0-9 ]+)-----((?:(?!-----).)*)-----END \1-----/gs;
/** Several times a bundle of every public CA. */
const MAX_FILE_BYTES = 1024 * 1024;

export function tlsOptionsOf(settings: ConnectionSettings, secret: Credentials): TlsOptions {
  const caText = secret.caCert ?? readPem('CA certificate', settings.caCert);
  const certText = secret.clientCert ?? readPem('client certificate', settings.clientCert);
  const keyText = secret.clientKey ?? readPem('client key', settings.clientKey);
  if (certText === undefined && keyText !== undefined)
    throw new SettingsError('a client key needs its client certificate');
  const ca = caText === undefined ? undefined : certificatesIn('CA certificate', caText);
  const client = certText === undefined ? {} : clientIdentity(certText, keyText ?? certText);
  return { ca, ...client, rejectUnauthorized: !settings.insecure };
}

/** A variable in a pipeline often holds the PEM itself in place of a path. */
function readPem(what: string, pathOrPem: string | undefined): string | undefined {
  if (pathOrPem === undefined || pathOrPem.includes('-----BEGIN')) return pathOrPem;
  const path = pathOrPem.trim();
  try {
    const bytes = readLimited(path, MAX_FILE_BYTES);
    const isDer = bytes[0] === 0x30 && bytes[1] === 0x82;
    return isDer ? new X509Certificate(bytes).toString() : decodeText(bytes);
  } catch (error) {
    const code = /^E[A-Z]+$/.test(codeOf(error)) ? codeOf(error) : 'not PEM';
    const cause = error instanceof FileTooLarge ? error.message : code;
    // A long "path" may be a key pasted without its first line.
    const named = path.length < 200 && !/^[\w+/=\s]{60,}$/.test(path) ? ` ${path}` : '';
    throw new SettingsError(`the ${what} file${named} cannot be read (${cause})`);
  }
}

/** Rebuilds each block, since line breaks reach us as CRLF, as a literal \n, or as spaces from a one-line form field. */
function pemBlocks(text: string, label: RegExp): string[] {
  return [...text.matchAll(PEM_BLOCK)]
    .filter(([, name = '']) => label.test(name))
    .map(([, name, body = '']) => {
      const lines = body.replace(/\\+[rn]|\s/g, '').match(/.{1,64}/g) ?? [];
      return [`-----BEGIN ${name}-----`, ...lines, `-----END ${name}-----\n`].join('\n');
    });
}

function certificatesIn(what: string, text: string): string {
  const blocks = pemBlocks(text, /CERTIFICATE$/);
  if (blocks.length === 0) throw new SettingsError(`the ${what} has no whole "-----BEGIN CERTIFICATE-----" block`);
  try {
    return blocks.map((block) => new X509Certificate(block).toString()).join('');
  } catch {
    throw new SettingsError(`the ${what} is damaged: a part of it may have been lost in copying`);
  }
}

function clientIdentity(certText: string, keyText: string): { cert: string; key: string } {
  const cert = certificatesIn('client certificate', certText);
  if (/BEGIN ENCRYPTED|Proc-Type: 4,ENCRYPTED/.test(keyText)) {
    throw new SettingsError('the client key has a passphrase; remove it with: openssl pkey -in old.key -out new.key');
  }
  const [key] = pemBlocks(keyText, /PRIVATE KEY$/);
  if (key === undefined) throw new SettingsError('the client certificate needs its key, as a "PRIVATE KEY" PEM block');
  if (!belongTogether(cert, key))
    throw new SettingsError('the client key is damaged, or belongs to another certificate');
  return { cert, key };
}

function belongTogether(cert: string, key: string): boolean {
  try {
    return new X509Certificate(cert).checkPrivateKey(createPrivateKey(key));
  } catch {
    return false;
  }
}
