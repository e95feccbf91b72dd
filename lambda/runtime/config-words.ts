import type { Report } from '../report/report.js';
import { flagOf, type OptionTable } from '../settings/declaration.js';

/** What stands in a deployment for the options that only a shell has. */
const IN_A_DEPLOYMENT: Readonly<Record<string, string>> = {
  apiKey: "the secret's apiKey",
  user: "the secret's username and password",
  caCert: "the secret's caCert",
  clientCert: "the secret's clientCert",
  clientKey: "the secret's clientKey",
  deadline: '"functionTimeout"',
  stateFile: 'the state table',
};

/** Findings name options as flags. Whoever reads a function's report has config keys instead. */
export function inConfigWords(report: Report, options: OptionTable): Report {
  const words = new Map([
    ...Object.entries(options).flatMap(([key, { shellOnly }]): [string, string][] =>
      shellOnly ? [] : [[flagOf(key), key === 'mute' ? 'mute:' : `"${key}"`]],
    ),
    ...Object.entries(IN_A_DEPLOYMENT).map(([key, phrase]): [string, string] => [flagOf(key), phrase]),
  ]);
  const reword = (text: string): string =>
    text
      .replace(/(?<=^|[ (])--[a-z][a-z\d-]*/g, (flag) => words.get(flag) ?? flag)
      .replace(' variables start with ES_TARGET_.', ' section has a secret of its own.');
  return {
    ...report,
    headline: reword(report.headline),
    findings: report.findings.map((finding) => ({
      ...finding,
      message: reword(finding.message),
      nextStep: reword(finding.nextStep),
    })),
    notChecked: report.notChecked.map((note) => ({ ...note, reason: reword(note.reason) })),
  };
}
