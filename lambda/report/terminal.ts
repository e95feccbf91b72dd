import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { oneLine } from '../util/phrases.js';
import { describeNotChecked, describeProtection, describeRestorePoint, findingKey, severityLabel } from './describe.js';
import type { Finding, Severity, Status } from './finding.js';
import type { Report, Table } from './report.js';
import { wrap } from './wrap.js';

export interface View {
  readonly width: number;
  readonly colour: boolean;
}

type Colours = ReturnType<typeof picocolors.createColors>;
type Style = (text: string) => string;

const HUES = {
  OK: 'green',
  WARNING: 'yellow',
  CRITICAL: 'red',
  UNKNOWN: 'magenta',
  NOTICE: 'cyan',
  INFO: 'dim',
} as const;
/** As wide as the longest status and a gap, so that rows and findings line up. */
const GUTTER = 10;
const GAP = 2;

/** For a person: the verdict, the tables, the last good backup, then each finding with its next step. */
export function renderTerminal(report: Report, { width, colour }: View): string {
  const page = new Page(Math.max(40, width), picocolors.createColors(colour));
  const blocks = [
    page.verdict(report),
    ...report.tables.map((table) => page.table(table)),
    page.paragraphs([...describeRestorePoint(report), ...describeProtection(report)]),
    ...report.findings.map((finding) => page.finding(finding, report.headline)),
    page.notes([...describeNotChecked(report), ...(report.cluster ? [`Cluster: ${report.cluster}`] : [])]),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

class Page {
  constructor(
    private readonly width: number,
    private readonly colours: Colours,
  ) {}

  verdict({ status, headline }: Report): string[] {
    const label = `${status}:`;
    return this.hanging(this.styleOf(status)(label), label.length + 1, fill(headline, this.width - label.length - 1));
  }

  table(table: Table): string[] {
    if (table.rows.length === 0) return [];
    const header = table.columns.map((column) => oneLine(column).toUpperCase());
    const rows = table.rows.map(({ status, cells }) => ({ status, cells: cells.map(oneLine) }));
    const widths = fitColumns([header, ...rows.map(({ cells }) => cells)], this.width - GUTTER);
    const line = (cells: readonly string[]): string =>
      widths
        .map((width, index) => pad(shorten(cells[index] ?? '', width), width + GAP))
        .join('')
        .trimEnd();
    return [
      ' '.repeat(GUTTER) + this.colours.dim(line(header)),
      ...rows.map(({ status, cells }) => pad(status ? this.styleOf(status)(status) : '-', GUTTER) + line(cells)),
    ];
  }

  finding(finding: Finding, headline: string): string[] {
    const room = this.width - GUTTER;
    const label = this.styleOf(finding.muted ? 'INFO' : finding.severity)(severityLabel(finding));
    const nextStep = finding.nextStep ? fill(`Next: ${finding.nextStep}`, room) : [];
    return this.hanging(label, GUTTER, [
      this.colours.bold(oneLine(findingKey(finding))),
      ...(finding.message === headline ? [] : fill(finding.message, room)),
      ...nextStep.map((line) => this.colours.cyan(line)),
    ]);
  }

  paragraphs(texts: readonly string[]): string[] {
    return texts.flatMap((text) => fill(text, this.width));
  }

  notes(texts: readonly string[]): string[] {
    return this.paragraphs(texts).map((line) => this.colours.dim(line));
  }

  private hanging(label: string, indent: number, lines: readonly string[]): string[] {
    return lines.map((line, index) => pad(index === 0 ? label : '', indent) + line);
  }

  private styleOf(level: Status | Severity): Style {
    return (text) => (level === 'INFO' ? this.colours.dim(text) : this.colours.bold(this.colours[HUES[level]](text)));
  }
}

function fill(text: string, width: number): string[] {
  return wrap(oneLine(text), width, stringWidth);
}

function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - stringWidth(text)));
}

/** Narrows the widest columns until the table fits. */
function fitColumns(rows: readonly (readonly string[])[], room: number): number[] {
  const widths = (rows[0] ?? []).map((_, index) => Math.max(...rows.map((cells) => stringWidth(cells[index] ?? ''))));
  const total = (cap: number): number => widths.reduce((sum, width) => sum + Math.min(width, cap) + GAP, -GAP);
  let cap = room;
  while (cap > 4 && total(cap) > room) cap--;
  return widths.map((width) => Math.min(width, cap));
}

/** Cuts out the middle, because generated names differ at their ends. */
function shorten(text: string, width: number): string {
  if (stringWidth(text) <= width) return text;
  const characters = [...text];
  for (let kept = Math.min(width, characters.length) - 1; kept > 1; kept--) {
    const tail = Math.floor(kept / 2);
    const candidate = `${characters.slice(0, kept - tail).join('')}…${characters.slice(-tail).join('')}`;
    if (stringWidth(candidate) <= width) return candidate;
  }
  return '…';
}
