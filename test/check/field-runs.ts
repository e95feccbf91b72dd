import { expect } from 'vitest';
import { clockAt, runBinary } from '../support/binary.js';
import { serve, verdicts } from '../support/check.js';
import type { ClusterState, Interceptor } from '../support/cluster/index.js';

/** Through the built binary, with its clock set to the cluster's. */
export async function run(state: ClusterState, args: string[] = [], intercept?: Interceptor) {
  const server = await serve(state, { intercept });
  const env = clockAt(state.now);
  const { code, stdout, stderr } = await runBinary(['--host', server.url, '--format', 'json', ...args], { env });
  const report = JSON.parse(stdout);
  expect(code).toBe(report.status);
  return { ...report, verdicts: verdicts(report), headline: report.messages[0], output: stdout + stderr, server };
}

export const at =
  (ending: string, reply: ReturnType<Interceptor>): Interceptor =>
  (request) =>
    request.path.endsWith(ending) ? reply : undefined;
