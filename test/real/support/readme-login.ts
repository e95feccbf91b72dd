import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, run, scratchFolder } from '../../support/binary.js';
import type { Certificates } from '../../support/cluster/certificates.js';

const BLOCKS = [...readFileSync(join(ROOT, 'README.md'), 'utf8').matchAll(/```sh\n(.*?)```/gs)].map(([, text]) => text);

/** Runs the README's commands that call `api`, then those that add the CA. Gives the secret that they leave. */
export async function loginByReadme(
  api: string,
  cluster: { url: string; admin: string; ca: string; client?: Certificates['client'] },
): Promise<string> {
  const { url, admin, ca, client } = cluster;
  const cwd = scratchFolder();
  symlinkSync(join(ROOT, 'dist'), join(cwd, 'dist'));
  writeFileSync(join(cwd, 'package.json'), '{"type":"module"}');
  writeFileSync(join(cwd, 'ca.crt'), ca);
  if (client) {
    writeFileSync(join(cwd, 'client.pem'), `${client.cert}\n${client.key}`);
    writeFileSync(join(cwd, '.curlrc'), 'cert = client.pem');
  }
  const script = [api, 'caCert'].map((word) => BLOCKS.find((block) => block.includes(word))).join('');
  const env = { CLUSTER: url, ADMIN: admin, CURL_CA_BUNDLE: 'ca.crt', CURL_HOME: cwd };
  expect(await run('sh', ['-ec', script], { cwd, env })).toMatchObject({ code: 0, stderr: '' });
  return readFileSync(join(cwd, 'key.json'), 'utf8');
}
