import stringWidth from 'string-width';
import { oneLine } from '../util/phrases.js';
import type { Table } from './report.js';
import { wordsOf, wrap } from './wrap.js';

const GAP = 2;

/** The lines of the header and of each row. */
export interface LaidOutTable {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** Cuts nothing. Empty columns are dropped and cells wrap; where even that does not fit, each row becomes a list. */
export function layOutTable({ columns, rows }: Table, room: number): LaidOutTable {
  const used = columns.flatMap((_, index) => (rows.some(({ cells }) => cells[index]) ? index : []));
  const shown = (cells: readonly string[]): string[] => used.map((index) => oneLine(cells[index] ?? ''));
  const names = shown(columns);
  const header = names.map((name) => name.toUpperCase());
  const body = rows.map(({ cells }) => shown(cells));
  const widths = fitColumns([header, ...body], room);
  if (!widths) return { header: [], rows: body.map((cells) => asList(names, cells, room)) };
  return { header: inColumns(header, widths), rows: body.map((cells) => inColumns(cells, widths)) };
}

export function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - stringWidth(text)));
}

/** Narrows the widest columns, but none below its longest word. Undefined if that is not enough. */
function fitColumns(rows: readonly (readonly string[])[], room: number): number[] | undefined {
  const widest = (texts: readonly string[]): number =>
    texts.reduce((most, text) => Math.max(most, stringWidth(text)), 0);
  const columns = (rows[0] ?? []).map((_, index) => {
    const cells = rows.map((row) => row[index] ?? '');
    return { full: widest(cells), least: widest(cells.flatMap(wordsOf)) };
  });
  for (let cap = room; cap > 0; cap--) {
    const widths = columns.map(({ full, least }) => Math.max(least, Math.min(full, cap)));
    if (widths.reduce((sum, width) => sum + width + GAP, -GAP) <= room) return widths;
  }
  return undefined;
}

function inColumns(cells: readonly string[], widths: readonly number[]): string[] {
  const wrapped = widths.map((width, index) => wrap(cells[index] ?? '', width, stringWidth));
  return Array.from({ length: Math.max(...wrapped.map(({ length }) => length)) }, (_, line) =>
    widths
      .map((width, index) => pad(wrapped[index]?.[line] ?? '', width + GAP))
      .join('')
      .trimEnd(),
  );
}

function asList(names: readonly string[], cells: readonly string[], room: number): string[] {
  return cells.flatMap((cell, index) => (cell ? wrap(`${names[index]}: ${cell}`, room, stringWidth) : []));
}
