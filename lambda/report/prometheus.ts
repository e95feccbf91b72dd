import { oneLine } from '../util/phrases.js';
import { STATUS_CODES, statusOf } from './finding.js';
import type { Report } from './report.js';

type Labels = Readonly<Record<string, string | undefined>>;

interface Sample {
  readonly name: string;
  readonly help: string;
  readonly labels?: Labels;
  readonly value: number;
}

const CODES = '0 OK, 1 WARNING, 2 CRITICAL, 3 UNKNOWN';

/** The text exposition format. With `cluster`, the files of several clusters can share one node_exporter. */
export function renderPrometheus(report: Report, cluster?: string): string {
  const measured = report.measurements.map(({ gauge, labels, value }) => ({
    name: gauge.prometheus,
    help: gauge.help,
    labels,
    value,
  }));
  const families = new Map<string, { help: string; series: Map<string, number> }>();
  for (const { name, help, labels, value } of [...runSamples(report), ...measured, ...findingSamples(report)]) {
    if (!Number.isFinite(value)) continue;
    const family = families.get(name) ?? { help, series: new Map() };
    // A series that appeared twice would make the scraper drop the whole file.
    family.series.set(name + labelSet({ cluster, ...labels }), value);
    families.set(name, family);
  }
  const lines = [...families].flatMap(([name, { help, series }]) => [
    `# HELP ${name} ${oneLine(help).replaceAll('\\', '\\\\')}`,
    `# TYPE ${name} gauge`,
    ...[...series].map(([key, value]) => `${key} ${value}`),
  ]);
  return `${lines.join('\n')}\n`;
}

function runSamples({ job, status, at, checks }: Report): Sample[] {
  const prefix = `es_snapshot_${job}`;
  const help = `The status of each check that ran: ${CODES}.`;
  return [
    { name: `${prefix}_status`, help: `The status of the run: ${CODES}.`, value: STATUS_CODES[status] },
    { name: `${prefix}_last_run_timestamp_seconds`, help: 'When it last ran.', value: Math.floor(at / 1000) },
    ...Object.entries(checks).flatMap(([check, own]) =>
      own === 'NOT_CHECKED'
        ? []
        : [{ name: `${prefix}_status_by_check`, help, labels: { check }, value: STATUS_CODES[own] }],
    ),
  ];
}

/** They let an alert name its cause, and a rule respect `--mute`. */
function findingSamples({ job, findings }: Report): Sample[] {
  // Reversed, so that the worst of two findings with the same labels is the one that stays.
  return findings.toReversed().map((finding) => ({
    name: `es_snapshot_${job}_finding`,
    help: `An open finding, and the status that it sets: ${CODES}.`,
    labels: { id: finding.id, subject: finding.subject, muted: finding.muted && 'true' },
    value: STATUS_CODES[statusOf(finding)],
  }));
}

function labelSet(labels: Labels): string {
  const pairs = Object.entries(labels).flatMap(([name, value]) =>
    value ? [`${name}="${oneLine(value).replace(/["\\]/g, '\\$&')}"`] : [],
  );
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}
