import { expect } from 'vitest';
import { serve, verdicts } from '../support/check.js';
import type { ClusterState, Interceptor } from '../support/cluster/index.js';
import { runInProcess } from '../support/in-process.js';

/** Through the command line, with its clock set to the cluster's. */
export async function run(state: ClusterState, args: string[] = [], intercept?: Interceptor) {
  const server = await serve(state, { intercept });
  const flags = ['--host', server.url, '--format', 'json', ...args];
  const { code, stdout, stderr } = await runInProcess(flags, { now: state.now });
  const report = JSON.parse(stdout);
  expect(code).toBe(report.status);
  return { ...report, verdicts: verdicts(report), headline: report.messages[0], output: stdout + stderr, server };
}

export const at =
  (ending: string, reply: ReturnType<Interceptor>): Interceptor =>
  (request) =>
    request.path.endsWith(ending) ? reply : undefined;
