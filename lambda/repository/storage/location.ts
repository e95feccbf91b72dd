import { fileURLToPath } from 'node:url';
import type { OptionName } from '../../settings/option-names.js';
import { SettingsError } from '../../settings/resolve.js';
import type { storageOptions } from '../options.js';

const CLOUDS = { s3: 's3://BUCKET/PATH', azure: 'azure://CONTAINER/PATH', gs: 'gs://BUCKET/PATH' };

export type Cloud = keyof typeof CLOUDS;

export const CLOUD_LOCATIONS = Object.values(CLOUDS).join(', ');

export interface BucketLocation {
  readonly kind: Cloud;
  /** On Azure, the container. */
  readonly bucket: string;
  /** With no slash at either end. */
  readonly basePath: string;
  /** The same as a folder: empty, or ending in a slash. */
  readonly home: string;
}

export type Location = BucketLocation | { readonly kind: 'folder'; readonly path: string };

/** No error repeats the location: a mistaken one may hold credentials. `literalOf` leaves out a template's tokens. */
export function parseLocation(
  text: string,
  optionName: OptionName<keyof typeof storageOptions>,
  literalOf = (name: string): string => name,
): Location {
  if (/AccountKey=|[?&=](sig|[\w-]*signature)=/i.test(text)) {
    throw new SettingsError(
      `the location holds a key or a signature; write a folder or one of ${CLOUD_LOCATIONS}, without credentials`,
    );
  }
  const [, scheme, rest = ''] = /^([a-z][a-z\d+.-]+):\/\/(.*)$/is.exec(text) ?? [];
  if (scheme === undefined) return { kind: 'folder', path: text };
  const kind = scheme.toLowerCase();
  if (kind === 'file') return { kind: 'folder', path: pathOfFileUrl(text) };
  if (!isCloud(kind)) {
    throw new SettingsError(
      `the location must be a folder or one of ${CLOUD_LOCATIONS}, not ${scheme}://; the service's address goes in ${optionName('s3Endpoint')}, ${optionName('azureAccount')} or ${optionName('gcsEndpoint')}`,
    );
  }
  const [bucket = '', ...segments] = rest.split('/');
  if (!/^[\w.-]+$/.test(literalOf(bucket))) {
    throw new SettingsError(`the location has no valid bucket name; write ${CLOUDS[kind]}, without credentials`);
  }
  if (kind === 'azure' && literalOf(bucket).includes('.')) {
    throw new SettingsError(`the location must be ${CLOUDS.azure}; the account goes in ${optionName('azureAccount')}`);
  }
  const basePath = segments.filter(Boolean).join('/');
  return { kind, bucket, basePath, home: basePath && `${basePath}/` };
}

function isCloud(scheme: string): scheme is Cloud {
  return Object.hasOwn(CLOUDS, scheme);
}

function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new SettingsError('the location is not a file:// URL of this machine; give the folder as a plain path');
  }
}
