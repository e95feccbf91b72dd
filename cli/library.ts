import { checkOptions, resolveCheckSettings } from '../lambda/check/options.js';
import { runCheck } from '../lambda/check/run.js';
import { type JsonReport, toJsonReport } from '../lambda/report/json.js';
import { withSettingsFindings } from '../lambda/report/settings-findings.js';
import type { Input } from '../lambda/settings/declaration.js';
import { fromObject, SettingsError } from '../lambda/settings/resolve.js';
import { didYouMean } from '../lambda/util/suggest.js';

export type { Finding, Status } from '../lambda/report/finding.js';
export { type JsonReport, SettingsError };

/** The check's flags in camel case: `--warn-age 90m` is `warnAge: '90m'`. */
export type CheckOptions = Input<typeof checkOptions>;

/**
 * Runs the check and gives the report that `--format json` prints. A cluster that is degraded or cannot be reached
 * is a normal result; wrong options reject with a `SettingsError`. No `ES_*` variable is read.
 */
export async function checkSnapshots(options: CheckOptions = {}): Promise<JsonReport> {
  const known = Object.keys(checkOptions);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new SettingsError(`unknown option ${unknown}.${didYouMean(unknown, known)}`);
  const source = fromObject(options);
  const settings = resolveCheckSettings(source);
  const report = await runCheck(settings, { deadline: Date.now() + settings.deadline });
  return toJsonReport(withSettingsFindings(report, { options: checkOptions, sources: [source] }));
}
