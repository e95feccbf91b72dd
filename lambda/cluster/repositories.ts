import * as v from 'valibot';
import { entriesOf } from '../util/entries-of.js';
import { byName } from '../util/order.js';
import type { Connection, Outcome } from './connection/connection.js';

export interface Repository {
  readonly name: string;
  readonly type: string;
  readonly readOnly: boolean;
  /** Amazon's own repositories die with the domain; its UltraWarm one holds warm indices, not backups. */
  readonly provider?: 'amazon' | 'amazon-ultrawarm' | 'elastic-cloud';
  /** Of its contents, so the same under every name. Absent on OpenSearch, and before the first snapshot. */
  readonly uuid?: string;
  /** Equal for two repositories on the same storage; absent where the settings do not tell. State stores it. */
  readonly location?: string;
  /** The same without the client, which may or may not mean another account or endpoint. */
  readonly locationOnAnyClient?: string;
  /** Of a shared file system, as written: absolute, or relative to `path.repo`. */
  readonly folder?: string;
  readonly storageClass?: string;
}

const registrationShape = v.object({
  type: v.string(),
  uuid: v.optional(v.string()),
  settings: v.optional(v.record(v.string(), v.unknown()), {}),
});

type RepositorySettings = Readonly<Record<string, unknown>>;

/** Registration only, in name order. It says nothing about the storage. */
export async function listRepositories(connection: Connection): Promise<Outcome<Repository[]>> {
  const reply = await connection.ask({ path: ['_snapshot'] }, entriesOf(registrationShape));
  if (!reply.ok) return reply;
  const repositories = reply.value.map(([name, registration]) => describeRepository(name, registration));
  return { ok: true, value: repositories.sort(byName) };
}

export function describeRepository(
  name: string,
  { type = 'unknown', uuid, settings = {} }: Partial<v.InferOutput<typeof registrationShape>> = {},
): Repository {
  const storageClass = settings.storage_class ?? settings.access_tier;
  return {
    name,
    type,
    readOnly: type === 'url' || String(settings.readonly) === 'true',
    provider: providerOf(name),
    uuid,
    location: locationOf(type, settings),
    locationOnAnyClient: locationOf(type, { ...settings, client: undefined, endpoint: undefined }),
    folder: typeof settings.location === 'string' ? `${settings.location}/${settings.base_path ?? ''}` : undefined,
    storageClass: typeof storageClass === 'string' ? storageClass : undefined,
  };
}

function providerOf(name: string): Repository['provider'] {
  if (/^cs-automated(-enc)?$/.test(name)) return 'amazon';
  if (name.startsWith('cs-ultrawarm')) return 'amazon-ultrawarm';
  return name === 'found-snapshots' ? 'elastic-cloud' : undefined;
}

function locationOf(type: string, settings: RepositorySettings): string | undefined {
  const root = settings.location ?? settings.bucket ?? settings.container ?? settings.path;
  if (typeof root !== 'string') return undefined;
  const steps = `${root}/${settings.base_path ?? ''}`.split('/').filter((step) => step !== '' && step !== '.');
  const client = settings.endpoint ?? settings.uri ?? settings.client ?? 'default';
  return JSON.stringify([settings.delegate_type ?? type, client, root.startsWith('/'), steps]);
}

const verifyShape = v.object({ nodes: v.record(v.string(), v.unknown()) });

/** Has every node write to the storage and read from it. It never opens a snapshot. */
export function verifyRepository(connection: Connection, name: string, timeoutMs: number): Promise<Outcome<unknown>> {
  return connection.ask({ method: 'POST', path: ['_snapshot', name, '_verify'], timeoutMs }, verifyShape);
}
