import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CreateBucketCommand, DeleteObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { BlobServiceClient, StorageSharedKeyCredential } from '@azure/storage-blob';
import { writeTree } from '../../audit/support/files.js';
import { freeLoopbackUrl } from '../../support/cluster/loopback.js';
import { offlineEnvironment } from '../../support/offline-environment.js';
import { npmPackage } from '../support/npm-package.js';
import { pythonTool } from '../support/python.js';
import { inWorkspace, type Workspace } from '../support/workspace.js';

/** One of the four kinds of storage, running on this machine. */
export interface StorageServer {
  url?: string;
  locationOf(bucket: string): string;
  /** What leads a shell to it, at its own address or at a proxy's. */
  environment(url?: string): Record<string, string>;
  create(bucket: string): Promise<unknown>;
  put(bucket: string, path: string, bytes: Buffer): Promise<unknown>;
  remove(bucket: string, path: string): Promise<unknown>;
  stop(): Promise<void>;
}

export const S3_KEYS = { accessKeyId: 'auditor', secretAccessKey: 's3-Secret/4f9a+77' };
export const AZURE_ACCOUNT = 'backups1';
export const AZURE_KEY = Buffer.from('an account key of our own, 32 B.').toString('base64');

export function connectionString(url: string, key = AZURE_KEY): string {
  return `DefaultEndpointsProtocol=http;AccountName=${AZURE_ACCOUNT};AccountKey=${key};BlobEndpoint=${url}/${AZURE_ACCOUNT};`;
}

async function listen(workspace: Workspace, command: string, args: (url: URL) => string[], env = {}): Promise<string> {
  const url = await freeLoopbackUrl();
  const { folder } = workspace;
  workspace.start(command, args(url), {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: folder, TMPDIR: folder, ...offlineEnvironment, ...env },
  });
  await workspace.waitFor(() => fetch(url).catch(() => undefined));
  return url.origin;
}

export function startFolder(): Promise<StorageServer> {
  return inWorkspace('folder', async ({ folder, remove }) => ({
    locationOf: (bucket) => join(folder, bucket),
    environment: () => ({}),
    create: async (bucket) => mkdirSync(join(folder, bucket)),
    put: async (bucket, path, bytes) => writeTree(join(folder, bucket), new Map([[path, bytes]])),
    remove: async (bucket, path) => rmSync(join(folder, bucket, path)),
    stop: remove,
  }));
}

export async function startRclone(): Promise<StorageServer> {
  const program = await pythonTool('rclone');
  return inWorkspace('rclone', async (workspace) => {
    const { accessKeyId, secretAccessKey } = S3_KEYS;
    const url = await listen(workspace, program, ({ host }) => [
      ...['serve', 's3', workspace.folder, '--addr', host],
      ...['--auth-key', `${accessKeyId},${secretAccessKey}`, '--config', '/dev/null'],
    ]);
    const s3 = new S3Client({ endpoint: url, forcePathStyle: true, credentials: { ...S3_KEYS } });
    return {
      url,
      locationOf: (bucket) => `s3://${bucket}`,
      environment: (through = url) => ({
        ES_AUDIT_S3_ENDPOINT: through,
        AWS_ACCESS_KEY_ID: accessKeyId,
        AWS_SECRET_ACCESS_KEY: secretAccessKey,
      }),
      create: (Bucket) => s3.send(new CreateBucketCommand({ Bucket })),
      put: (Bucket, Key, Body) => s3.send(new PutObjectCommand({ Bucket, Key, Body })),
      remove: (Bucket, Key) => s3.send(new DeleteObjectCommand({ Bucket, Key })),
      stop: workspace.remove,
    };
  });
}

export async function startAzurite(): Promise<StorageServer & { service: BlobServiceClient }> {
  const program = join(await npmPackage('azurite', '3.37.0'), 'dist/src/blob/main.js');
  return inWorkspace('azurite', async (workspace) => {
    const flags = ['--inMemoryPersistence', '--disableTelemetry', '--skipApiVersionCheck', '--silent'];
    const url = await listen(
      workspace,
      process.execPath,
      ({ hostname, port }) => [program, '--blobHost', hostname, '--blobPort', port, ...flags],
      { AZURITE_ACCOUNTS: `${AZURE_ACCOUNT}:${AZURE_KEY}` },
    );
    const credential = new StorageSharedKeyCredential(AZURE_ACCOUNT, AZURE_KEY);
    const service = new BlobServiceClient(`${url}/${AZURE_ACCOUNT}`, credential);
    return {
      url,
      service,
      locationOf: (container) => `azure://${container}`,
      environment: (through = url) => ({ AZURE_STORAGE_CONNECTION_STRING: connectionString(through) }),
      create: (container) => service.createContainer(container),
      put: (container, path, bytes) => service.getContainerClient(container).uploadBlockBlob(path, bytes, bytes.length),
      remove: (container, path) => service.getContainerClient(container).deleteBlob(path),
      stop: workspace.remove,
    };
  });
}

/** fake-gcs-server also pages, but takes minutes to build, so it is used only where FAKE_GCS_SERVER gives its path. */
export async function startGcsEmulator(): Promise<StorageServer> {
  const { FAKE_GCS_SERVER } = process.env;
  const program = FAKE_GCS_SERVER ?? (await pythonTool('gcp-storage-emulator'));
  return inWorkspace('gcs', async (workspace) => {
    const url = await listen(workspace, program, ({ hostname, port }) =>
      FAKE_GCS_SERVER
        ? ['-scheme', 'http', '-host', hostname, '-port', port, '-backend', 'memory']
        : ['start', '--host', hostname, '--port', port, '--in-memory', '--quiet'],
    );
    async function send(method: string, path: string, body?: Buffer | string): Promise<void> {
      const type = typeof body === 'string' ? 'application/json' : 'application/octet-stream';
      const reply = await fetch(url + path, { method, body, headers: { 'content-type': type } });
      const text = await reply.text();
      if (!reply.ok) throw new Error(`${method} ${path}: ${reply.status} ${text}`);
    }
    return {
      url,
      locationOf: (bucket) => `gs://${bucket}`,
      environment: (through = url) => ({ STORAGE_EMULATOR_HOST: through }),
      create: (name) => send('POST', '/storage/v1/b?project=test', JSON.stringify({ name })),
      put: (bucket, path, bytes) =>
        send('POST', `/upload/storage/v1/b/${bucket}/o?uploadType=media&name=${encodeURIComponent(path)}`, bytes),
      remove: (bucket, path) => send('DELETE', `/storage/v1/b/${bucket}/o/${encodeURIComponent(path)}`),
      stop: workspace.remove,
    };
  });
}
