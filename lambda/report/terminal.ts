import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { oneLine } from '../util/phrases.js';
import { describeNotChecked, describeProtection, describeRestorePoint, findingKey, severityLabel } from './describe.js';
import type { Finding, Severity, Status } from './finding.js';
import type { Report, Table } from './report.js';
import { layOutTable, pad } from './table-layout.js';
import { wrap } from './wrap.js';

export interface View {
  readonly width: number;
  readonly colour: boolean;
  /** Gives the reason for each check that was left out, and not only for those that were hindered. */
  readonly verbose?: boolean;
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

/** For a person: the verdict, the tables, the last good backup, then each finding with its next step. */
export function renderTerminal(report: Report, { width, colour, verbose }: View): string {
  const page = new Page(Math.max(40, width), picocolors.createColors(colour));
  const blocks = [
    page.verdict(report),
    ...report.tables.map((table) => page.table(table)),
    page.paragraphs([...(isInAllClear(report) ? [] : describeRestorePoint(report)), ...describeProtection(report)]),
    ...report.findings.map((finding) => page.finding(finding, report.headline)),
    page.notes([
      ...(verbose ? describeNotChecked(report) : notCheckedInBrief(report)),
      ...(report.cluster ? [`Cluster: ${report.cluster}`] : []),
    ]),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join('\n')] : [])).join('\n\n')}\n`;
}

function isInAllClear({ status, headline, lastGoodBackup }: Report): boolean {
  return status === 'OK' && lastGoodBackup !== undefined && headline.includes(lastGoodBackup.snapshot);
}

/** What was left out by choice, or does not apply, is the same in every run, so it gets one line. */
function notCheckedInBrief(report: Report): string[] {
  const hindered = report.notChecked.filter((note) => note.hindered);
  const routine = report.notChecked.filter((note) => !note.hindered);
  const inFull = describeNotChecked({ notChecked: routine });
  const names = routine.map(({ check }) => (report.checks[check] === 'NOT_CHECKED' ? check : `part of ${check}`));
  const brief = `Not checked: ${[...new Set(names)].join(', ')} (--verbose says why)`;
  return [...describeNotChecked({ notChecked: hindered }), ...(inFull.length > 1 ? [brief] : inFull)];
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
    const { header, rows } = layOutTable(table, this.width - GUTTER);
    return [
      ...this.hanging('', GUTTER, header.map(this.colours.dim)),
      ...table.rows.flatMap(({ status }, index) =>
        this.hanging(status ? this.styleOf(status)(status) : '-', GUTTER, rows[index] ?? []),
      ),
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
