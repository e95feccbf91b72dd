import { resolveAuditSettings } from '../../../lambda/audit/options.js';
import { auditStore, runAudit } from '../../../lambda/audit/run.js';
import { toJsonReport } from '../../../lambda/report/json.js';
import type { BlobStore } from '../../../lambda/repository/storage/blob-store.js';
import { fromObject } from '../../../lambda/settings/resolve.js';
import { runBinary } from '../../support/binary.js';

/** Audits a location or a store in this process, and returns the JSON report. */
export async function audit(target: string | BlobStore, options = {}, context = {}) {
  const location = typeof target === 'string' ? target : undefined;
  // The recordings grow old, so age is judged only where a test asks for it.
  const ages = 'warnAge' in options || 'critAge' in options ? {} : { warnAge: '36500d' };
  const settings = resolveAuditSettings(fromObject({ location, ...ages, ...options }));
  const run = { deadline: Date.now() + 600_000, ...context };
  return toJsonReport(await (location ? runAudit(settings, run) : auditStore(target, settings, run)));
}

/** The findings that matter, as "SEVERITY id:subject". */
export function verdicts({ findings }): string[] {
  return findings
    .filter(({ severity }) => severity !== 'INFO')
    .map(({ severity, id, subject }) => `${severity} ${id}${subject ? `:${subject}` : ''}`);
}

export function snapshotsThatAre(condition: string, { restorePoints }): string[] {
  return restorePoints.filter(({ files }) => files === condition).map(({ snapshot }) => snapshot);
}

/** Runs the built binary and parses its JSON report. */
export async function auditInShell(...args: string[]) {
  const { code, stdout, stderr } = await runBinary(['audit', ...args, '--format', 'json']);
  return { code, stderr, report: JSON.parse(stdout) };
}
