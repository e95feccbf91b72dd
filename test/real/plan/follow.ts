import { expect } from 'vitest';
import { runBinary } from '../../support/binary.js';
import { requestsIn } from '../../support/console.js';
import type { RealServer } from '../support/servers.js';

export async function send(server: Pick<RealServer, 'must'>, requests: ReturnType<typeof requestsIn>): Promise<void> {
  for (const { method, path, body } of requests) {
    const reply = await server.must(method, path, body);
    if (path.includes('_restore')) expect(reply.snapshot.shards.failed, `${path} ${body}`).toBe(0);
  }
}

/** Sends what the built binary prints, unchanged, and gives the same plan as JSON. */
export async function followPlan(server: Pick<RealServer, 'must'>, ...args: string[]) {
  const { code, stdout } = await runBinary(['plan', ...args]);
  const plan = JSON.parse((await runBinary(['plan', ...args, '--format', 'json'])).stdout);
  const requests = requestsIn(stdout);
  expect(requests.map(({ body, ...rest }) => ({ ...rest, body: body && JSON.parse(body) }))).toEqual(plan.requests);
  await send(server, requests);
  return { ...plan, code, text: stdout };
}

/** The documents of each index, and the aliases, data streams and templates. */
export async function contentsOf(server: RealServer) {
  const { indices, aliases, data_streams } = await server.must('GET', '/_resolve/index/*?expand_wildcards=all');
  const documents = {};
  for (const { name } of indices) {
    const { hits } = await server.must('GET', `/${encodeURIComponent(name)}/_search?size=1000`);
    documents[name] = hits.hits.map(({ _id, _source }) => JSON.stringify([_id, _source])).sort();
  }
  const definitions = await server.must('GET', '/_alias?expand_wildcards=all');
  return {
    documents,
    aliases: Object.fromEntries(
      aliases.map(({ name, indices: members }) => [
        name,
        Object.fromEntries(members.map((index) => [index, definitions[index].aliases[name]])),
      ]),
    ),
    dataStreams: Object.fromEntries(data_streams.map(({ name, backing_indices }) => [name, backing_indices])),
    templates: [
      await server.must('GET', '/_template'),
      (await server.must('GET', '/_index_template')).index_templates.sort((a, b) => (a.name < b.name ? -1 : 1)),
    ],
  };
}
