import { oneLine } from '../util/phrases.js';
import { describeFinding, describeNotChecked, describeProtection, describeRestorePoint } from './describe.js';
import { type Measurement, problemsOf, type Report, type Table } from './report.js';

const UNITS = { seconds: 's', bytes: 'B', count: '' } as const;

/** Monitoring-plugin output: the verdict and performance data on the first line, then the details. */
export function renderText(report: Report): string {
  const others = problemsOf(report).length - 1;
  const verdict = `${report.status}: ${report.headline}${others > 0 ? ` (and ${others} more)` : ''}`;
  const perfData = report.measurements.flatMap(perfDatum).join(' ');
  const details = [
    ...report.findings.flatMap(describeFinding),
    ...describeRestorePoint(report),
    ...describeProtection(report),
    ...describeNotChecked(report),
    ...report.tables.flatMap(tableLines),
  ];
  return `${[plain(verdict) + (perfData && ` | ${perfData}`), ...details.map(plain)].join('\n')}\n`;
}

/** On any line, a monitor takes what follows a pipe for performance data. */
function plain(line: string): string {
  return oneLine(line).replaceAll('|', '¦');
}

function tableLines({ columns, rows }: Table): string[] {
  return rows.map(({ cells }) =>
    cells.flatMap((cell, index) => (cell ? [`${columns[index]}: ${cell}`] : [])).join('; '),
  );
}

function perfDatum({ gauge, labels, value, warn, crit }: Measurement): string[] {
  if (gauge.perfData === undefined || !Number.isFinite(value)) return [];
  const label = [gauge.perfData, labels?.repo, labels?.policy].filter(Boolean).join('_');
  const fields = [`${decimal(value)}${UNITS[gauge.unit]}`, decimal(warn), decimal(crit)];
  return [`'${escapeLabel(label)}'=${fields.join(';').replace(/;+$/, '')}`];
}

/** Encodes rather than drops what a label may not hold, so that two names never share a graph. */
function escapeLabel(label: string): string {
  return label.replace(/['=|;%\\\s\p{C}]/gu, (character) => `%${character.codePointAt(0)?.toString(16).toUpperCase()}`);
}

/** Without an exponent, which the format does not allow. */
function decimal(value: number | undefined): string {
  return value === undefined || !Number.isFinite(value) ? '' : String(Number(value.toFixed(3)));
}
